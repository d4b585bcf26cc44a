import fc from "fast-check";
import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { AsyncQueue } from "../../src/async/index.ts";

beforeEach(() => void vi.useFakeTimers());
afterEach(() => void vi.useRealTimers());

const STATES = ["ready", "delayed", "leased", "dead"];
const MAX_SIZE = 6;
/** Enough for every promise that has been settled to have run its callbacks. */
const MICROTASKS = 8;

/** The rules at their plainest, in lists that are searched. */
class Model {
  ready = [];
  /** Delayed entries and leases, in the order in which they were scheduled. */
  held = [];
  dead = [];
  consumers = [];
  producers = [];
  idleWaiters = [];
  now = 0;

  constructor(order) {
    this.sign = order === "max" ? 1 : -1;
  }

  find = (item) =>
    [...this.ready, ...this.held].find((each) => !each.isLeased && each.item === item);
  findDead = (item) => this.dead.find((each) => each.item === item);
  isIdle = () => this.ready.length + this.held.length === 0;
  hasRoom = (item) =>
    this.find(item) ||
    this.findDead(item) ||
    this.ready.length + this.held.length + this.dead.length < MAX_SIZE;

  inState(state) {
    if (state === "dead") return this.dead;
    if (state === "ready") return this.ready.toSorted((a, b) => this.sign * (b.score - a.score));
    const held = this.held.filter(({ isLeased }) => state === (isLeased ? "leased" : "delayed"));
    return held.sort((a, b) => a.until - b.until);
  }

  list(state) {
    return this.inState(state).map(({ item, score, attempts }) => ({ item, score, attempts }));
  }

  drop(entry) {
    for (const list of ["ready", "held", "dead"]) {
      this[list] = this[list].filter((each) => each !== entry);
    }
  }

  set(item, score, delayMs, attempts = 0) {
    const old = this.find(item);
    this.drop(old ?? this.findDead(item));
    if (delayMs > 0) this.held.push({ item, score, attempts, until: this.now + delayMs });
    else this.ready.push({ item, score, attempts });
    return old?.score;
  }

  rescore(entry, score) {
    if (entry.until === undefined) this.set(entry.item, score, 0, entry.attempts);
    else entry.score = score;
  }

  take(leaseMs, maxAttempts = Infinity) {
    const [first] = this.inState("ready");
    if (first === undefined) return undefined;
    this.drop(first);
    if (leaseMs === undefined) return [first.item, first.score];
    const attempts = first.attempts + 1;
    const record = { ...first, attempts, maxAttempts, isLeased: true, until: this.now + leaseMs };
    this.held.push(record);
    return record;
  }

  merged({ item, score, attempts }, other = { score, attempts }) {
    return {
      item,
      score: this.sign * score > this.sign * other.score ? score : other.score,
      attempts: Math.max(attempts, other.attempts),
    };
  }

  requeue(record, delayMs) {
    if (record.attempts >= record.maxAttempts) return this.fail(record);
    this.drop(record);
    const there = this.find(record.item);
    const { item, score, attempts } = this.merged(record, there ?? this.findDead(record.item));
    if (!there || this.now + delayMs < there.until) return this.set(item, score, delayMs, attempts);
    there.attempts = attempts;
    if (score !== there.score) this.rescore(there, score);
  }

  fail(record) {
    this.drop(record);
    if (this.find(record.item)) return;
    const there = this.findDead(record.item);
    this.drop(there);
    this.dead.push(this.merged(record, there));
  }

  serve() {
    for (;;) {
      if (this.ready.length > 0 && this.consumers.length > 0) {
        const taker = this.consumers.shift();
        taker.expected = this.take(taker.leaseMs, taker.maxAttempts);
      } else if (this.producers.length > 0 && this.hasRoom(this.producers[0].entry[0])) {
        const pusher = this.producers.shift();
        this.set(...pusher.entry);
        pusher.expected = true;
      } else break;
    }
    if (this.isIdle()) for (const idler of this.idleWaiters.splice(0)) idler.expected = "idle";
  }

  tick() {
    this.now++;
    for (const entry of this.held.filter(({ until }) => until <= this.now)) {
      if (!this.held.includes(entry)) continue;
      if (entry.isLeased) this.requeue(entry, 0);
      else this.set(entry.item, entry.score, 0, entry.attempts);
    }
    this.serve();
  }
}

/** A few come often, so that an item meets its own leases. */
const item = fc.constantFrom(..."aaaaabbbcdefgh");
const score = fc.integer({ min: 0, max: 3 });
const delay = fc.constantFrom(0, 0, 2, 5);
const span = fc.integer({ min: 1, max: 6 });
const which = fc.nat(3);
const step = fc.oneof(
  fc.tuple(fc.constant("push"), item, score, delay),
  fc.tuple(fc.constant("pushAsync"), item, score, delay),
  fc.tuple(fc.constantFrom("update", "change"), item, score),
  fc.tuple(fc.constantFrom("remove", "revive"), item),
  fc.tuple(fc.constantFrom("onIdle", "clear", "popMany", "restore", "tick")),
  fc.tuple(fc.constantFrom("pop", "popAsync", "tick", "tick")),
  {
    weight: 2,
    arbitrary: fc.tuple(fc.constant("lease"), span, fc.constantFrom(undefined, 1, 2, 3)),
  },
  fc.tuple(fc.constantFrom("ack", "fail", "abort"), which),
  fc.tuple(fc.constant("release"), which, delay),
  fc.tuple(fc.constant("extend"), which, span),
);

/** Single steps seldom raise a count while an older lease of the item still runs. */
const retryBesideLease = fc
  .tuple(item, fc.constantFrom("release", "fail"), fc.constantFrom("release", "fail"))
  .map(([item, newerEnd, olderEnd]) => [
    ["push", item, 9, 0],
    ["lease", 6],
    ["push", item, 9, 0],
    ["lease", 6],
    ["release", 0, 0],
    ["lease", 6],
    [newerEnd, 0, 0],
    [olderEnd, 2, 0],
  ]);
const steps = fc
  .array(fc.oneof({ weight: 30, arbitrary: step.map((one) => [one]) }, retryBesideLease), {
    maxLength: 70,
    size: "max",
  })
  .map((runs) => runs.flat());

function expectSame(queue, model) {
  const lists = STATES.map((state) => model.list(state));
  expect({
    lists: STATES.map((state) => queue.list(state)),
    counts: STATES.map((state) => queue.counts()[state]),
    sizes: [queue.size, queue.delayed, queue.leased],
    score: queue.score("a"),
  }).toEqual({
    lists,
    counts: lists.map(({ length }) => length),
    sizes: lists.slice(0, 3).map(({ length }) => length),
    score: model.find("a")?.score,
  });
}

async function play(options, script) {
  const queue = new AsyncQueue({ ...options, maxSize: MAX_SIZE });
  const model = new Model(options.order);
  const calls = [];

  function begin(line, fields, start) {
    const call = { ...fields, controller: new AbortController() };
    const note = (actual) => Object.assign(call, { actual });
    start(call.controller.signal).then(note, note);
    calls.push(call);
    // One that needs no room does not queue behind those that do.
    if (fields.entry && model.hasRoom(fields.entry[0])) line.unshift(call);
    else line.push(call);
  }

  function onLease(index, act, expected) {
    const leases = calls.filter((call) => call.expected?.isLeased);
    const call = leases.at(-1 - index);
    if (call === undefined) return;
    const isLive = model.held.includes(call.expected);
    expect(act(call.actual)).toBe(isLive);
    if (isLive) expected(call.expected);
  }

  function write(item, act, expected) {
    if (model.hasRoom(item)) expect(act()).toEqual(expected());
    else expect(act).toThrow("The queue is full");
  }

  const actions = {
    push: (item, score, delayMs) =>
      write(
        item,
        () => queue.push(item, score, { delayMs }),
        () => model.set(item, score, delayMs),
      ),
    update: (item, delta) =>
      write(
        item,
        () => queue.update(item, delta),
        () => {
          const old = model.find(item);
          const update = { previous: old?.score, score: (old?.score ?? 0) + delta };
          model.rescore(old ?? { item }, update.score);
          return update;
        },
      ),
    change(item, score) {
      const old = model.find(item);
      expect(queue.change(item, score)).toBe(old?.score);
      if (old) model.rescore(old, score);
    },
    remove(item) {
      const old = model.find(item) ?? model.findDead(item);
      expect(queue.remove(item)).toBe(old?.score);
      model.drop(old);
    },
    revive(item) {
      const dead = model.findDead(item);
      expect(queue.revive(item)).toBe(dead !== undefined);
      if (dead) model.set(item, dead.score, 0);
    },
    clear() {
      queue.clear();
      Object.assign(model, {
        ready: [],
        dead: [],
        held: model.held.filter(({ isLeased }) => isLeased),
      });
    },
    restore() {
      const copy = AsyncQueue.fromJSON(JSON.parse(JSON.stringify(queue)), options);
      const { ready, held, dead, now } = model;
      const copied = Object.assign(
        new Model(options.order),
        structuredClone({ ready, held, dead, now }),
      );
      for (const record of copied.inState("leased")) {
        copied.requeue(Object.assign(record, { maxAttempts: Infinity }), 0);
      }
      expectSame(copy, copied);
      copy.dispose();
    },
    popMany() {
      const items = [model.take(), model.take()].filter(Boolean).map(([item]) => item);
      expect(queue.popMany(2).items).toEqual(items);
    },
    onIdle: () =>
      begin(model.idleWaiters, {}, (signal) => queue.onIdle({ signal }).then(() => "idle")),
    pop: () => expect(queue.popEntry()).toEqual(model.take()),
    pushAsync: (...entry) =>
      begin(model.producers, { entry }, (signal) =>
        queue.pushAsync(entry[0], entry[1], { delayMs: entry[2], signal }),
      ),
    popAsync: () => begin(model.consumers, {}, (signal) => queue.popAsync({ signal })),
    lease: (leaseMs, maxAttempts) =>
      begin(model.consumers, { leaseMs, maxAttempts }, (signal) =>
        queue.lease({ leaseMs, maxAttempts, signal }),
      ),
    fail: (index) =>
      onLease(
        index,
        (lease) => lease.fail(),
        (record) => model.fail(record),
      ),
    abort(index) {
      const call = calls.at(-1 - index);
      call?.controller.abort("aborted");
      for (const line of [model.consumers, model.producers, model.idleWaiters]) {
        if (line.includes(call)) line.splice(line.indexOf(call), 1)[0].expected = "aborted";
      }
    },
    ack: (index) =>
      onLease(
        index,
        (lease) => lease.ack(),
        (record) => model.drop(record),
      ),
    release: (index, delayMs) =>
      onLease(
        index,
        (lease) => lease.release({ delayMs }),
        (record) => model.requeue(record, delayMs),
      ),
    extend: (index, leaseMs) =>
      onLease(
        index,
        (lease) => lease.extend(leaseMs),
        (record) => {
          model.drop(record);
          model.held.push(Object.assign(record, { until: model.now + leaseMs }));
        },
      ),
    tick() {
      vi.advanceTimersByTime(1);
      model.tick();
    },
  };

  for (const [name, ...args] of script) {
    actions[name](...args);
    model.serve();
    vi.advanceTimersByTime(0);
    for (let turn = 0; turn < MICROTASKS; turn++) await undefined;
    const plain = (value) => (value?.item ? [value.item, value.score, value.attempts] : value);
    expect(calls.map(({ actual }) => plain(actual))).toEqual(
      calls.map(({ expected }) => plain(expected)),
    );
    expectSame(queue, model);
    expect(vi.getTimerCount()).toBeLessThanOrEqual(1);
  }
  vi.clearAllTimers();
}

test.each([
  { engine: "wasm", order: "max" },
  { engine: "wasm", order: "min", scores: "u32" },
  { engine: "js", order: "min" },
])("AsyncQueue %j agrees with the model", (options) =>
  fc.assert(
    fc.asyncProperty(steps, (each) => play(options, each)),
    { seed: 12, numRuns: 120 },
  ),
);
