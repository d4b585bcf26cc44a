import type { Loose } from "../core/types.ts";
import { type ListEntry, PriorityLists } from "./priority-lists.ts";

const QUEUE_OPTIONS: unique symbol = Symbol.for("Piscina.queueOptions");

interface Task {
  readonly [QUEUE_OPTIONS]?: { readonly priority?: number } | null;
  /** Rejects the task's promise. */
  done?(error: unknown): void;
}

interface TaskEntry extends ListEntry {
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
  readonly #lists = new PriorityLists<TaskEntry>();
  readonly #entries = new Map<object, TaskEntry>();
  /** Tasks that `shift` has given out, with their priority, in case piscina hands them back. */
  readonly #shifted = new WeakMap<object, number>();

  get size(): number {
    return this.#lists.size;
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
    const entry = this.#lists.shift();
    if (entry === undefined) return null;
    this.#entries.delete(entry.task);
    this.#shifted.set(entry.task, entry.priority);
    return entry.task;
  }

  /** piscina also calls this for tasks that are not in this queue. */
  remove(task: object): void {
    const entry = this.#entries.get(task);
    if (entry === undefined) return;
    this.#lists.remove(entry);
    this.#entries.delete(task);
  }

  #add(task: object, end: "first" | "last"): void {
    const priority = this.#shifted.get(task) ?? (task as Task)[QUEUE_OPTIONS]?.priority ?? 0;
    const entry: TaskEntry = { task, priority, isWaiting: true };
    try {
      this.#lists.add(entry, end);
    } catch (error) {
      // Reject the task instead of throwing. A throw would leave `pool.run` before it returns its
      // promise, and nobody could catch that promise's rejection on a later abort.
      if ((task as Task).done === undefined) throw error;
      (task as Task).done?.(error);
      return;
    }
    this.remove(task);
    this.#entries.set(task, entry);
  }
}
