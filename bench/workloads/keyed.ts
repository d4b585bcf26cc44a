import type { KeyedQueue, MakeKeyed } from "../contenders/keyed.ts";
import type { Trial } from "../suite.ts";
import { checkDrained, makeScores, repeatsFor } from "./inputs.ts";

/** How a workload names the item with a given number, and back. */
export interface Naming<Item> {
  list(size: number): ArrayLike<Item>;
  idOf(item: Item): number;
}

export const NUMBERS: Naming<number> = {
  list: (size) => Array.from({ length: size }, (_hole, id) => id),
  idOf: (id) => id,
};

export const STRINGS: Naming<string> = {
  list: (size) => Array.from({ length: size }, (_hole, id) => `job-${id}`),
  idOf: (key) => Number(key.slice(4)),
};

/** What each kind of write makes of an item's score. */
const OUTCOMES = {
  push: (_old: number, value: number): number => value,
  update: (old: number, value: number): number => old + value,
  pushIfLower: Math.min,
};

/**
 * n inserts, 2n writes to random items, n pops. A write offers a random score, except that an
 * `update` adds 1, 2 or 3, which makes many ties.
 */
export function changingScores<Item>(
  make: MakeKeyed<Item>,
  naming: Naming<Item>,
  size: number,
  write: keyof typeof OUTCOMES = "push",
): Trial {
  const writes = 3 * size;
  const repeats = repeatsFor(size);
  const queue = make(size, writes);
  const items = naming.list(size);
  const values =
    write === "update"
      ? makeScores("u32", writes * repeats, 3).map((value) => value + 1)
      : makeScores("u32", writes * repeats);
  const ids = makeScores("u32", writes * repeats, size, 2).map((id, index) =>
    index % writes < size ? index % writes : id,
  );
  const targets = Array.from(ids, (id) => items[id]);
  const popped = targets.slice(0, size * repeats);
  const once = (repeat: number): void => {
    const end = (repeat + 1) * writes;
    // Spelled out, so that each call is as direct as in a user's code.
    if (write === "push")
      for (let at = end - writes; at < end; at++) queue.push(targets[at], values[at]);
    else if (write === "update")
      for (let at = end - writes; at < end; at++) queue.update(targets[at], values[at]);
    else for (let at = end - writes; at < end; at++) queue.pushIfLower(targets[at], values[at]);
    for (let at = repeat * size; at < (repeat + 1) * size; at++) popped[at] = queue.pop() as Item;
    queue.clear();
  };
  return {
    units: size * repeats,
    run(): void {
      for (let repeat = 0; repeat < repeats; repeat++) once(repeat);
    },
    check(): void {
      const final = new Uint32Array(size * repeats);
      for (let at = 0; at < ids.length; at++) {
        const slot = Math.floor(at / writes) * size + ids[at];
        const isInsert = at % writes < size;
        final[slot] = isInsert ? values[at] : OUTCOMES[write](final[slot], values[at]);
      }
      checkDrained(popped.map(naming.idOf), size, (id, repeat) => final[repeat * size + id]);
    },
  };
}

/** n stay queued. Each event reschedules itself and one other item, as a collision does. */
export function rescheduling(make: MakeKeyed, size: number): Trial {
  const events = size * repeatsFor(size);
  const queue = make(size, 6 * size + 100, "f64");
  const steps = makeScores("f64", 2 * events, 1);
  const others = makeScores("u32", events, size, 2);
  const due = makeScores("f64", size, 1, 3);
  for (let id = 0; id < size; id++) queue.push(id, due[id]);
  return {
    units: events,
    run(): void {
      for (let event = 0; event < events; event++) {
        const id = queue.pop() as number;
        const other = others[event];
        const now = due[id];
        due[id] = now + steps[2 * event];
        queue.push(id, due[id]);
        if (other === id) continue;
        due[other] = now + steps[2 * event + 1];
        queue.push(other, due[other]);
      }
    },
    check: () => checkDue(queue, due),
  };
}

/** n cells of a square grid stay queued. The first gets a new time, and so do two of its neighbours. */
export function lattice(make: MakeKeyed, size: number): Trial {
  const events = size * repeatsFor(size);
  const side = Math.ceil(Math.sqrt(size));
  const queue = make(size, 12 * size + 100, "f64");
  const steps = makeScores("f64", 2 * events, 1);
  const due = makeScores("f64", size, 1, 3);
  for (let cell = 0; cell < size; cell++) queue.push(cell, due[cell]);
  return {
    units: events,
    run(): void {
      for (let event = 0; event < events; event++) {
        const cell = queue.peek() as number;
        const now = due[cell];
        const left = (cell === 0 ? size : cell) - 1;
        const above = (cell < side ? cell + size : cell) - side;
        due[left] = now + (due[left] - now) * 0.75;
        queue.push(left, due[left]);
        due[above] = now + (due[above] - now) * 1.25 + steps[2 * event] / 100;
        queue.push(above, due[above]);
        due[cell] = now + steps[2 * event + 1];
        queue.push(cell, due[cell]);
      }
    },
    check: () => checkDue(queue, due),
  };
}

/** `rescheduling`, in a program that has already run a small simulation and a large one. */
export function reschedulingAfterOthers(make: MakeKeyed, size: number): Trial {
  for (const otherSize of [32, 200_000]) {
    const other = rescheduling(make, otherSize);
    other.run();
    other.check();
  }
  return rescheduling(make, size);
}

function checkDue(queue: KeyedQueue, due: ArrayLike<number>): void {
  const popped = Array.from(due, () => queue.pop() as number);
  checkDrained(popped, due.length, (id) => due[id]);
}
