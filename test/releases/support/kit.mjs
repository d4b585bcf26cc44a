// What the programs share.

export const QUEUES = ["Heap", "PriorityQueue", "DoubleEndedHeap", "DoubleEndedQueue"];
export const CLASSES = [...QUEUES, "TopN", "MedianHeap"];

/** An object with a value for each name. */
export const each = (names, make) => Object.fromEntries(names.map((name) => [name, make(name)]));

/** The arguments that come before the options. */
export const leading = (name) => (name === "TopN" ? [3] : []);

/** A `Class`, which is the class `name` or extends it, that holds each value as its own score. */
export function filled(Class, name, values = [1, 2]) {
  const queue = new Class(...leading(name));
  queue.pushMany(values);
  return queue;
}

/** The name of the error that `action` throws. */
export function thrownBy(action) {
  try {
    action();
  } catch (error) {
    return error.name;
  }
  return "nothing";
}
