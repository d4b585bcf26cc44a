import type { EventQueue, TimedEvent } from "../contenders/events.ts";
import type { Trial } from "../suite.ts";
import { checkDrained, makeScores, repeatsFor } from "./inputs.ts";

/** As `rescheduling`, but the items are the events themselves, which are objects. */
export function movingEvents(queue: EventQueue, size: number): Trial {
  const count = size * repeatsFor(size);
  const steps = makeScores("f64", 2 * count, 1);
  const others = makeScores("u32", count, size, 2);
  const events = Array.from(
    makeScores("f64", size, 1, 3),
    (due, id): TimedEvent => ({ id, due, place: 0 }),
  );
  for (const event of events) queue.add(event);
  return {
    units: count,
    run(): void {
      for (let step = 0; step < count; step++) {
        const event = queue.pop();
        const other = events[others[step]];
        const now = event.due;
        event.due = now + steps[2 * step];
        queue.add(event);
        other.due = now + steps[2 * step + 1];
        queue.move(other);
      }
    },
    check(): void {
      const popped = events.map(() => queue.pop().id);
      checkDrained(popped, size, (id) => events[id].due);
    },
  };
}
