/** Thrown when a new entry would take a queue past its `maxSize`. */
export class QueueFullError extends RangeError {
  override readonly name: string = "QueueFullError";

  constructor(maxSize: number, note: string = "") {
    super(`The queue is full: its maxSize is ${maxSize}${note}`);
  }
}

/** Thrown when a snapshot is damaged, too new, or at odds with the class or options given. */
export class SnapshotError extends RangeError {
  override readonly name: string = "SnapshotError";
}

/** More frames than any call of ours puts between an error and its caller. */
const OUR_FRAMES = 24;

/** V8 keeps only ten frames, which could all be ours. */
export function withLongStack(make: () => Error): Error {
  const limit: unknown = Reflect.get(Error, "stackTraceLimit");
  if (typeof limit !== "number" || limit === 0) return make();
  Reflect.set(Error, "stackTraceLimit", limit + OUR_FRAMES);
  try {
    return make();
  } finally {
    Reflect.set(Error, "stackTraceLimit", limit);
  }
}

/** A short form of any value, for a message. It runs none of the value's own code. */
export function describe(value: unknown): string {
  if (typeof value === "string") {
    return JSON.stringify(value.length > 40 ? `${value.slice(0, 40)}…` : value);
  }
  if (typeof value === "bigint") return `${value}n`;
  if (typeof value === "function") return "a function";
  if (typeof value === "object" && value !== null) return Object.prototype.toString.call(value);
  return String(value);
}

/** A `RangeError` if `value` is at least of the `type` wanted, otherwise a `TypeError`. */
export function badArgument(name: string, value: unknown, allowed: string, type?: string): Error {
  const Kind = typeof value === type ? RangeError : TypeError;
  return withLongStack(() => new Kind(`${name} must be ${allowed}, but is ${describe(value)}`));
}

export function checkCount(name: string, value: unknown, least: number = 0): number {
  if (Number.isSafeInteger(value) && (value as number) >= least) return value as number;
  throw badArgument(name, value, `an integer, ${least} or more`, "number");
}

export function checkFunction(name: string, value: unknown): void {
  if (typeof value !== "function") throw badArgument(name, value, "a function");
}

export function checkIterable(name: string, value: unknown): void {
  const isIterable = typeof value === "object" && value !== null && Symbol.iterator in value;
  if (!isIterable) throw badArgument(name, value, "an iterable object");
}

/** Unlike `instanceof`, this also knows the built-in objects of another realm, such as a test's. */
export function isBuiltIn(name: string, value: unknown): boolean {
  return describe(value) === `[object ${name}]` && typeof value === "object";
}

export function disposedError(): Error {
  return withLongStack(() => new TypeError("This queue was disposed and cannot be used"));
}

export function checkOptionNames(options: unknown, allowed: readonly string[]): void {
  if (typeof options !== "object" || options === null || Symbol.iterator in options) {
    throw badArgument("options", options, "an object of options");
  }
  for (const name in options) {
    let at = 0;
    while (at < allowed.length && allowed[at] !== name) at++;
    if (at < allowed.length) continue;
    throw new TypeError(`Unknown option ${describe(name)}. The options are ${allowed.join(", ")}`);
  }
}

export function tooManyItems(limit: number): Error {
  return withLongStack(
    () => new RangeError(`No room for another item: this class holds ${limit} at most`),
  );
}

export function queueFull(maxSize: number): Error {
  return withLongStack(() => new QueueFullError(maxSize));
}
