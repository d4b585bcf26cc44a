// What the constructors' overloads use to read the item and the score off a comparator.

import type { Lenient } from "../api/lenient.ts";
import type { Loose } from "../core/types.ts";

/** `NoInfer`, for TypeScript before 5.4. */
export type Given<Type> = [Type][Type extends unknown ? 0 : never];

/**
 * The options of `new Heap<Task>({ compare })`. Such a comparator may order the tasks, or numbers
 * that are pushed with them, so its arguments pass for both. Give both type arguments to say which.
 */
export type ComparedItems<Item, Options> = [Item] extends [number]
  ? never
  : Omit<Lenient<Options>, "compare" | "scoreOf" | "scores"> & {
      compare: (a: ItemOrNumber<Item>, b: ItemOrNumber<Item>) => number;
      scoreOf?: undefined;
    };
type ItemOrNumber<Item> = [Item] extends [object] ? Item & number : Loose;

/**
 * The options of `new Heap({ compare: (a: Task, b: Task) => ... })`, whose comparator names its type.
 * Their overloads have three type parameters, so that no call or subclass with type arguments meets them.
 */
export type TypedComparator<Score, Options> = Omit<
  Lenient<Options>,
  "compare" | "scoreOf" | "scores"
> & {
  compare: (a: Score, b: Score) => number;
  scoreOf?: undefined;
} & (unknown extends Given<Score> ? never : unknown);

/**
 * `Queue`, if what is compared is a record, and so most likely the item. Primitives, tuples and dates
 * are as often the scores of other items, which therefore stay `Loose`.
 */
export type IfRecord<Score, Queue> = [Score] extends [readonly unknown[] | Date]
  ? unknown
  : [Score] extends [object]
    ? Queue
    : unknown;
