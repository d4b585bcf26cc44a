// What a worker can be asked to do, in Node and in a browser. `say` sends the parent a message,
// and so does returning.

const sleep = (ms) => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, ms);

/** Lets a consumer check that a score came with its own item. */
export const scoreFor = (item) => (Math.imul(item, 0x9e3779b1) >>> 8) + 0.5;

function tally(counts, [item, score]) {
  if (score !== scoreFor(item)) throw new Error(`Item ${item} came with the score ${score}`);
  Atomics.add(counts, item, 1);
}

export const JOBS = {
  produce(queue, { from, to }) {
    for (let item = from; item < to; item++) while (!queue.tryPush(item, scoreFor(item))) sleep(1);
  },

  consume(queue, { counts }) {
    for (let entry = queue.popWait(); entry; entry = queue.popWait()) tally(counts, entry);
  },

  async consumeAsync(queue, { counts }) {
    for (let entry = await queue.popAsync(); entry; entry = await queue.popAsync()) {
      tally(counts, entry);
    }
  },

  add(queue, { rounds, items, delta }) {
    for (let round = 0; round < rounds; round++) queue.update(round % items, delta);
  },

  /** Gives the sum of the replaced scores: each score written must be replaced only once. */
  swap(queue, { from, to }) {
    let sum = 0;
    for (let score = from; score < to; score++) sum += queue.push(0, score) ?? 0;
    return sum;
  },

  /** Gives how often it saw part of a batch. */
  batches(queue, { first, length, rounds }) {
    const items = Uint32Array.from({ length }, (_, index) => first + index);
    let torn = 0;
    for (let round = 0; round < rounds; round++) {
      queue.pushMany(items, new Float64Array(length));
      if (queue.size % length !== 0) torn++;
      const popped = queue.popMany(length).items;
      if (popped.length % length !== 0 || popped.some((item, at) => item !== popped[0] + at))
        torn++;
      // Only this thread pushes these items, so they are all in or all out.
      while (queue.has(first)) queue.popMany(length);
    }
    return torn;
  },

  echo(queue, { replies }, _say, attach) {
    const back = attach(replies);
    for (let entry = queue.popWait(); entry; entry = queue.popWait()) back.push(...entry);
  },

  wait(queue, { timeoutMs }, say) {
    say("waiting");
    const start = performance.now();
    return { entry: queue.popWait(timeoutMs), waitedMs: performance.now() - start };
  },

  /** Stops inside a `pushMany`, with the lock held and the heap half built, until `gate` opens. */
  stall(queue, { gate }, say) {
    class Stalling extends Uint32Array {
      subarray(start, end) {
        if (start > 0 && Atomics.load(gate, 0) === 0) {
          say("holding");
          Atomics.wait(gate, 0, 0);
        }
        return super.subarray(start, end);
      }
    }
    queue.pushMany(Stalling.from({ length: 3000 }, (_, index) => index));
  },

  /** One long `pushMany`, which pauses before each of its slices. */
  crawl(queue, { length, pauseMs }, say) {
    const items = new Uint32Array(length);
    items.subarray = (start, end) => {
      if (start === 0) say("holding");
      sleep(pauseMs);
      return Uint32Array.prototype.subarray.call(items, start, end);
    };
    queue.pushMany(items);
  },

  churn(queue, _args, say) {
    say("churning");
    for (let step = 0; ; step++) {
      queue.push(step % 500, scoreFor(step));
      if (step % 3 === 0) queue.pop();
    }
  },
};
