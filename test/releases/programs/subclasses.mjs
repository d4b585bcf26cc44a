// Subclasses: their own names, their arguments, and which of their overrides are called.

import { CLASSES, each, filled, leading, QUEUES } from "../support/kit.mjs";
import { FIRST, SECOND, THIRD } from "../support/releases.mjs";

function subclass(writtenFor, gives, use) {
  return {
    writtenFor,
    run: (pq) => each(CLASSES, (name) => use(pq[name], name)),
    gives: each(CLASSES, () => gives),
  };
}

/** A program in which `call` reaches the overrides of `methods`, in that order. */
function reaches(names, methods, call, writtenFor = undefined) {
  const watch = (Class, name) => {
    const calls = [];
    class Watched extends Class {}
    for (const method of methods) {
      Watched.prototype[method] = function (...args) {
        calls.push(method);
        return Class.prototype[method].apply(this, args);
      };
    }
    const queue = filled(Watched, name);
    calls.length = 0;
    call(queue, Watched);
    return calls;
  };
  return {
    writtenFor,
    run: (pq) => each(names, (name) => watch(pq[name], name)),
    gives: each(names, () => methods),
  };
}

const KEYED = ["PriorityQueue", "DoubleEndedQueue"];
const DOUBLE_ENDED = ["DoubleEndedHeap", "DoubleEndedQueue"];

export const SUBCLASSES = {
  "has its own length and tag": subclass([FIRST, THIRD], [400, "[object T]", 2], (Class, name) => {
    class Road extends Class {
      constructor(...args) {
        super(...args);
        this.length = 400;
        this[Symbol.toStringTag] = "T";
      }
    }
    const road = filled(Road, name).clone();
    return [road.length, Object.prototype.toString.call(road), road.size];
  }),
  "has fields with ordinary names": subclass([SECOND, THIRD], ["idle", 2], (Class, name) => {
    class Machine extends Class {
      state = "idle";
      core = null;
      settings = {};
    }
    const machine = filled(Machine, name).clone();
    return [machine.state, machine.size];
  }),
  "has its own drainUntil": subclass(undefined, [5, 2], (Class, name) => {
    class Timed extends Class {
      drainUntil = 5;
    }
    const timed = filled(Timed, name);
    timed.clone().drain?.().next();
    return [timed.drainUntil, timed.size];
  }),
  "hides its cancelled entries from size": {
    run: (pq) =>
      each(QUEUES, (name) => {
        class Lazy extends pq[name] {
          get size() {
            return super.size - 1;
          }
        }
        const queue = filled(Lazy, name);
        return [queue.isEmpty(), [...queue.drain()], queue.isEmpty()];
      }),
    gives: each(QUEUES, () => [false, [[2, 2]], true]),
  },
  "has a threshold with a floor": {
    run({ TopN }) {
      class Picky extends TopN {
        get threshold() {
          return Math.max(10, super.threshold ?? 10);
        }
      }
      const best = new Picky(2);
      for (const value of [1, 20, 10, 30, 15]) if (value > best.threshold) best.push(value, value);
      return [best.threshold, ...best.items()];
    },
    gives: [20, 30, 20],
  },
  "forwards a callback with its options": subclass([FIRST, THIRD], "called", (Class, name) => {
    class Notifying extends Class {
      constructor(...args) {
        super(...args);
        this.notify = args.at(-1);
      }
    }
    return new Notifying(...leading(name), {}, () => "called").notify();
  }),
  "sees tryPush push": reaches(QUEUES, ["push"], (queue) => queue.tryPush(5)),
  "sees popEntry pop": reaches(QUEUES, ["peekScore", "pop"], (queue) => queue.popEntry()),
  "sees drain pop": reaches(QUEUES, ["popEntry", "pop"], (queue) => queue.drain().next()),
  "sees from push": reaches(QUEUES, ["pushMany"], (_queue, Queue) => Queue.from([[5, 5]])),
  "sees append push and clear": reaches(QUEUES, ["pushMany", "clear"], (queue) =>
    queue.append(queue.clone()),
  ),
  "sees a loop read entries": reaches([...QUEUES, "TopN"], ["entries"], (queue) => [...queue]),
  "sees next pop": reaches(KEYED, ["pop"], (queue) => queue.next()),
  "sees has read a score": reaches(KEYED, ["score"], (queue) => queue.has(1)),
  "sees a peek at either end": reaches(
    DOUBLE_ENDED,
    ["peekMinEntry", "peekMaxEntry"],
    (queue) => [queue.peekMin(), queue.peekMax()],
    [FIRST, THIRD],
  ),
  "sees replaceTop push into an empty queue": reaches(
    QUEUES,
    ["peekEntry", "push"],
    (_queue, Queue) => new Queue().replaceTop(5),
    [FIRST, THIRD],
  ),
  "sees pushPop replace the top": reaches(
    QUEUES,
    ["replaceTop", "peekEntry"],
    (queue) => queue.pushPop(0),
    [FIRST, THIRD],
  ),
  "sees toJSON read the middle": reaches(["MedianHeap"], ["middle"], (values) => values.toJSON()),
  "sees a full MedianHeap read the middle": reaches(
    ["MedianHeap"],
    ["middle"],
    (_values, Median) => new Median({ limit: 2 }).pushMany([1, 2, 3]),
    [FIRST, THIRD],
  ),
};
