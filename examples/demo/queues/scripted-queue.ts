import type { EventQueue } from "./event-queue.ts";

/** Replays the answers that a real queue gave, to time the scene's rules without any queue. */
export class ScriptedQueue implements EventQueue {
  private script: Uint32Array = new Uint32Array();
  private next = 0;

  follow(script: Uint32Array): void {
    this.script = script;
    this.next = 0;
  }

  push(): void {}

  peek(): number | undefined {
    return this.next < this.script.length ? this.script[this.next++] : undefined;
  }
}
