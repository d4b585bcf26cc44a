import { describe, expect, test } from "vitest";
import { drainItems, fill, labelled, PLAIN_VARIANTS, range } from "./support/variants.ts";

// Changing a queue while it is being iterated, or from inside one of its own callbacks.

const CONTENT = Object.entries({ a: 4, b: 3, c: 2, d: 1 });

const changesOf = ({ create, keyed, doubleEnded }) =>
  Object.entries({
    push: (queue) => queue.push("x", 0),
    tryPush: (queue) => queue.tryPush("x", 0),
    pop: (queue) => queue.pop(),
    popEntry: (queue) => queue.popEntry(),
    pushPop: (queue) => queue.pushPop("x", 0),
    replaceTop: (queue) => queue.replaceTop("x", 0),
    pushMany: (queue) => queue.pushMany(["x"], [0]),
    popMany: (queue) => queue.popMany(1),
    popUntil: (queue) => queue.popUntil(4),
    "pop and push": (queue) => queue.push(...queue.popEntry()),
    append: (queue) => queue.append(fill(create(), [["x", 0]])),
    "being appended": (queue) => create().append(queue),
    drain: (queue) => queue.drain().next(),
    retain: (queue) => queue.retain((item) => item !== "d"),
    rescore: (queue) => queue.rescore(() => 0),
    clear: (queue) => queue.clear(),
    dispose: (queue) => queue.dispose(),
    ...(keyed && {
      update: (queue) => queue.update("d", 1),
      change: (queue) => queue.change("d", 1),
      remove: (queue) => queue.remove("d"),
      pushIfAbsent: (queue) => queue.pushIfAbsent("x", 0),
      pushIfHigher: (queue) => queue.pushIfHigher("d", 9),
      pushIfLower: (queue) => queue.pushIfLower("d", 0),
    }),
    ...(doubleEnded && {
      popMin: (queue) => queue.popMin(),
      popMaxEntry: (queue) => queue.popMaxEntry(),
      removeAbove: (queue) => queue.removeAbove(3),
      removeBelow: (queue) => queue.removeBelow(2),
    }),
  });

/** Ways to have a queue call `hook`, late enough that the call has done some of its work. */
const callbacksOf = ({ keyed }) =>
  Object.entries({
    "scoreOf in push": (queue) => queue.push("hook"),
    "scoreOf in replaceTop": (queue) => queue.replaceTop("hook"),
    "scoreOf in pushMany": (queue) => queue.pushMany(["a", "y", "hook"]),
    retain: (queue, hook) => queue.retain((item) => item === "c" && hook() > 0),
    rescore: (queue, hook) => queue.rescore((item) => (item === "c" ? hook() : 0)),
    ...(keyed && { change: (queue, hook) => queue.change("c", hook) }),
  });

describe.each(labelled(PLAIN_VARIANTS))("%s", (_label, variant) => {
  const changes = changesOf(variant);
  const filled = (options) => fill(variant.create(options), CONTENT);

  describe("while iterated", () => {
    test.each([Symbol.iterator, "entries", "items", "scores", "unordered"])(
      "any change makes %s throw at its next step",
      (method) => {
        for (const [name, change] of changes) {
          const queue = filled();
          const iterator = queue[method]();
          iterator.next();
          change(queue);
          expect(() => iterator.next(), name).toThrow(/changed|disposed/);
        }
      },
    );

    test("can be read, cloned and iterated again", () => {
      const queue = fill(
        variant.create({ order: "min" }),
        range(200, (i) => [199 - i, 199 - i]),
      );
      const seen = [];
      for (const [item, score] of queue) {
        seen.push(item);
        if (item % 50 !== 0) continue;
        expect([queue.peek(), queue.count(score), queue.clone().size]).toEqual([0, 1, 200]);
        expect([...queue.items()]).toEqual(range(200));
      }
      expect(seen).toEqual(range(200));
    });

    test("is not disturbed by a call that throws", () => {
      const queue = filled();
      const iterator = queue.entries();
      iterator.next();
      expect(() => queue.push("x", Number.NaN)).toThrow(RangeError);
      expect([...iterator]).toEqual(CONTENT.slice(1));
    });

    test("can be changed once the iterator is abandoned", () => {
      const queue = filled();
      queue.entries().next();
      queue.push("x", 9);
      expect(drainItems(queue)).toEqual([..."xabcd"]);
    });
  });

  test("the loop of drain may push, and leaving it keeps the rest", () => {
    const queue = filled();
    const seen = [];
    for (const [item] of queue.drain()) {
      seen.push(item);
      if (item === "a") queue.push("x", 9);
      if (item === "b") break;
    }
    expect(seen).toEqual([..."axb"]);
    expect(drainItems(queue)).toEqual([..."cd"]);
  });

  describe.each(callbacksOf(variant))("from %s", (_name, enter) => {
    function attempt(action) {
      const hook = () => action(queue);
      const queue = filled({ scoreOf: (item) => (item === "hook" ? hook() : 0) });
      return { queue, run: () => enter(queue, hook) };
    }

    test("every change throws, and leaves the queue whole and usable", () => {
      for (const [name, change] of changes) {
        let went = false;
        const { queue, run } = attempt((target) => {
          change(target);
          went = true;
          return 1;
        });
        expect(run, name).toThrow(/callback/);
        expect(went, name).toBe(false);
        expect([...queue.drain()], name).toEqual(CONTENT);
      }
    });

    test("an error reaches the caller, and the queue is as before", () => {
      const failure = new Error("from the callback");
      const { queue, run } = attempt(() => {
        throw failure;
      });
      expect(run).toThrow(failure);
      expect([...queue.drain()]).toEqual(CONTENT);
    });

    test("the queue can be read, as it was before the call", () => {
      let seen = null;
      attempt((queue) => {
        seen = [queue.size, queue.peekEntry(), [...queue]];
        return 1;
      }).run();
      expect(seen).toEqual([4, CONTENT[0], CONTENT]);
    });
  });

  test("a callback may use other queues", () => {
    const queue = fill(
      variant.create({ order: "min" }),
      range(100, (i) => [i, i]),
    );
    queue.rescore((item) => {
      const other = variant.create();
      other.pushMany(range(200, (i) => -item - i));
      return other.popMany(200).scores[0];
    });
    expect(drainItems(queue)).toEqual(range(100).reverse());
  });
});
