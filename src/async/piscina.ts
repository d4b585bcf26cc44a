import type { Loose } from "../core/types.ts";
import { Lanes, type Place } from "./lanes.ts";

const QUEUE_OPTIONS: unique symbol = Symbol.for("Piscina.queueOptions");

interface Task {
  readonly [QUEUE_OPTIONS]?: { readonly priority?: number } | null;
  /** Rejects the task's promise. */
  done?(error: unknown): void;
}

interface TaskPlace extends Place {
  readonly task: object;
}

/**
 * For piscina's `taskQueue` option: the highest priority runs first, and equals in the order they
 * came. A task with no priority has 0. piscina keeps a task with a `signal` to itself if it arrives
 * while this queue is empty, so if all tasks have signals, priorities have no effect.
 *
 * @example
 * const pool = new Piscina({ filename, taskQueue: new PiscinaQueue() });
 * pool.run({ path, [Piscina.queueOptionsSymbol]: { priority: 5 } });
 */
export class PiscinaQueue {
  readonly #lanes = new Lanes<TaskPlace>();
  readonly #places = new Map<object, TaskPlace>();
  /** Tasks that have been at the head, with the priority that they had. */
  readonly #shifted = new WeakMap<object, number>();

  get size(): number {
    return this.#lanes.size;
  }

  /** piscina also pushes back a task that no worker could take. That one keeps its place. */
  push(task: object): void {
    this.#add(task, this.#shifted.has(task) ? "first" : "last");
  }

  unshift(task: object): void {
    this.#add(task, "first");
  }

  /** Gives `null` if there is no task. The type is loose, since piscina's own is not exported. */
  shift(): Loose {
    const place = this.#lanes.shift();
    if (place === undefined) return null;
    this.#places.delete(place.task);
    this.#shifted.set(place.task, place.priority);
    return place.task;
  }

  /** piscina also asks this for tasks that it holds elsewhere. */
  remove(task: object): void {
    const place = this.#places.get(task);
    if (place === undefined) return;
    this.#lanes.remove(place);
    this.#places.delete(task);
  }

  #add(task: object, end: "first" | "last"): void {
    const priority = this.#shifted.get(task) ?? (task as Task)[QUEUE_OPTIONS]?.priority ?? 0;
    const place: TaskPlace = { task, priority, isWaiting: true };
    try {
      this.#lanes.add(place, end);
    } catch (error) {
      // A throw would leave `run` before it gives its promise, whose abort nobody could then catch.
      if ((task as Task).done === undefined) throw error;
      (task as Task).done?.(error);
      return;
    }
    this.remove(task);
    this.#places.set(task, place);
  }
}
