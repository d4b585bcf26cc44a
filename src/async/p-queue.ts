import { checkPriority, type ListEntry, PriorityLists } from "./priority-lists.ts";

type Run = () => Promise<unknown>;

/** What the plug-in reads of a task's options. */
interface TaskOptions {
  readonly priority?: number | undefined;
  readonly id?: string | undefined;
  readonly signal?: AbortSignal | undefined;
}

interface Task extends ListEntry {
  readonly run: Run;
  readonly id: string | undefined;
  readonly signal: AbortSignal | undefined;
}

/**
 * For p-queue's `queueClass` option. Tasks run in the same order as with p-queue's own queue, but
 * adding, moving or aborting one does not take time in proportion to their number.
 *
 * @example const pool = new PQueue({ concurrency: 4, queueClass: PQueueQueue });
 */
export class PQueueQueue {
  readonly #lists = new PriorityLists<Task>();
  /** Made when an id is first looked for, which most programs never do. */
  #byId: TasksById | undefined = undefined;

  get size(): number {
    return this.#lists.size;
  }

  enqueue(run: Run, options?: TaskOptions): void {
    const { priority = 0, id, signal } = options ?? {};
    const task: Task = { run, id, signal, priority, isWaiting: true };
    this.#lists.add(task, "last");
    if (this.#byId !== undefined) addToIndex(this.#byId, task);
  }

  dequeue(): Run | undefined {
    const task = this.#lists.shift();
    if (task !== undefined) this.#removeFromIndex(task);
    return task?.run;
  }

  /** Moves the first task with this id behind the others of that priority. */
  setPriority(id: string, priority: number): void {
    checkPriority(priority);
    const task = firstToRun(this.#withId(id));
    if (task === undefined) {
      throw new ReferenceError(`No task with the id "${id}" is waiting in the queue`);
    }
    this.#remove(task);
    this.enqueue(task.run, { ...task, priority });
  }

  /**
   * p-queue calls this when a task is aborted. So if several tasks share the id, an aborted one is
   * removed.
   */
  remove(id: string): void {
    const tasks = this.#withId(id);
    const task = firstToRun(tasks.filter(({ signal }) => signal?.aborted)) ?? firstToRun(tasks);
    if (task !== undefined) this.#remove(task);
  }

  /** The tasks of one priority. */
  filter({ priority }: TaskOptions): Run[] {
    return this.#lists.entriesOf(priority as number).map(({ run }) => run);
  }

  #remove(task: Task): void {
    this.#lists.remove(task);
    this.#removeFromIndex(task);
  }

  #removeFromIndex(task: Task): void {
    const tasks = this.#byId?.get(task.id);
    if (tasks?.delete(task) && tasks.size === 0) this.#byId?.delete(task.id);
  }

  #withId(id: string): Task[] {
    if (this.#byId === undefined) {
      this.#byId = new Map();
      for (const task of this.#lists.entries()) addToIndex(this.#byId, task);
    }
    return [...(this.#byId.get(id) ?? [])];
  }
}

/** In each set, the tasks of one priority are oldest first. */
type TasksById = Map<string | undefined, Set<Task>>;

function addToIndex(byId: TasksById, task: Task): void {
  byId.set(task.id, (byId.get(task.id) ?? new Set()).add(task));
}

function firstToRun(tasks: Task[]): Task | undefined {
  return tasks.reduce<Task | undefined>(
    (first, task) => (first === undefined || task.priority > first.priority ? task : first),
    undefined,
  );
}
