import { Model } from "./model.ts";
import { ascending, fill } from "./variants.ts";

// An operation runs alike on a queue and on its model, and returns what there is to compare.
// It takes `{ item, score, count, batch }`, where `batch` is a list of entries, the variant,
// and every handle that it has been given so far, dead ones too.

const call =
  (method, ...names) =>
  (queue, input) =>
    queue[method](...names.map((name) => input[name]));

const calls = (methods, ...names) =>
  Object.fromEntries(methods.map((method) => [method, call(method, ...names)]));

/** For members whose result the API leaves open. */
const effect =
  (operation) =>
  (...args) =>
    void operation(...args);

function take(iterable, count) {
  const taken = [];
  for (const value of iterable) if (taken.push(value) > count) break;
  return taken;
}

export const columns = (entries, ItemArray = Array, ScoreArray = Array) => [
  ItemArray.from(entries, ([item]) => item),
  ScoreArray.from(entries, ([, score]) => score),
];

const EVERY_CLASS = {
  ...calls(["push", "tryPush", "pushPop", "replaceTop"], "item", "score"),
  ...calls(["peek", "peekScore", "peekEntry", "pop", "popEntry", "isEmpty"]),
  ...calls(["popUntil", "count"], "score"),
  popMany: call("popMany", "count"),
  reserve: effect(call("reserve", "count")),
  shrinkToFit: effect(call("shrinkToFit")),
  clear: effect(call("clear")),
  pushMany: effect((queue, { batch }) => queue.pushMany(...columns(batch))),
  pushManyTyped: effect((queue, { batch }, { items, scores }) =>
    queue.pushMany(...columns(batch, items.ArrayType, scores.ArrayType)),
  ),
  append(queue, { batch }, variant) {
    const other = fill(queue instanceof Model ? new Model(variant) : variant.create(), batch);
    queue.append(other);
    return other.size;
  },
  entries: (queue, { count }) => take(queue.entries(), count),
  items: (queue) => [...queue.items()],
  scores: (queue) => [...queue.scores()],
  drain: (queue, { count }) => take(queue.drain(), count),
  drainUntil: (queue, { score, count }) => take(queue.drainUntil(score), count),
  retain: effect((queue, input) =>
    queue.retain((item, score) => item !== input.item && score !== input.score),
  ),
  // Merges many scores into one, which makes new ties.
  rescore: effect((queue, input) =>
    queue.rescore((item, score) =>
      item === input.item || ascending(score, input.score) === (input.count % 2 ? 1 : -1)
        ? input.score
        : score,
    ),
  ),
};

const KEYED = {
  ...calls(["change", "pushIfAbsent", "pushIfHigher", "pushIfLower"], "item", "score"),
  ...calls(["has", "score", "remove"], "item"),
  next: call("next"),
  update: call("update", "item", "score"),
  updateDown: (queue, { item, count }, { options }) =>
    queue.update(item, options.scores === "i64" ? BigInt(-1 - count) : -1 - count),
  changeWith(queue, { item, score }) {
    const seen = [];
    const previous = queue.change(item, (old) => {
      seen.push(old);
      return score;
    });
    return [previous, seen];
  },
  stats(queue) {
    const { items, pools } = queue.stats();
    return { items, pools };
  },
};

/** Calls a method with one of the last handles, or for the highest counts one of the first. */
const withHandle =
  (use) =>
  (queue, input, _variant, handles = []) =>
    use(queue, handles.at(input.count > 7 ? input.count - 8 : -1 - input.count) ?? 0, input);

const ADDRESSABLE = {
  push(queue, { item, score }, _variant, handles = []) {
    const handle = queue.push(item, score);
    // Where it first stands, which is last unless it was given out before.
    return handles.push(handle) - handles.indexOf(handle);
  },
  peekHandle(queue, _input, _variant, handles = []) {
    const handle = queue.peekHandle();
    if (handle !== undefined && !handles.includes(handle)) handles.push(handle);
    return handles.indexOf(handle);
  },
  change: withHandle((queue, handle, { score }) => queue.change(handle, score)),
  changeWith: withHandle((queue, handle, { score }) => queue.change(handle, () => score)),
  remove: withHandle((queue, handle) => queue.remove(handle)),
  readHandles: (queue, _input, _variant, handles = [0]) =>
    handles.map((handle) => [queue.has(handle), queue.get(handle), queue.score(handle)]),
};

const DOUBLE_ENDED = {
  ...calls(["peekMin", "peekMax", "peekMinEntry", "peekMaxEntry"]),
  ...calls(["popMin", "popMax", "popMinEntry", "popMaxEntry"]),
  ...calls(["removeAbove", "removeBelow"], "score"),
};

/** The operations that this class offers, by name. */
export const operationsOf = ({ keyed, doubleEnded, addressable }) => ({
  ...EVERY_CLASS,
  ...(keyed && KEYED),
  ...(addressable && ADDRESSABLE),
  ...(doubleEnded && DOUBLE_ENDED),
});
