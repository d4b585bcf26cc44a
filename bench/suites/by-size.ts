import type { Scenario, Trial } from "../suite.ts";

export const SIZES: readonly number[] = [32, 1000, 100_000, 1_000_000];
export const PER_ENTRY = "ns for a push and a pop";

/** A column for each size. */
export function bySize<Contender>(
  contenders: Record<string, Contender>,
  trial: (contender: Contender, size: number, name: string) => Trial,
  sizes: readonly number[] = SIZES,
): Scenario[] {
  return sizes.map((size) => ({
    label: size.toLocaleString("en-US"),
    size,
    contenders: Object.fromEntries(
      Object.entries(contenders).map(([name, contender]) => [
        name,
        () => trial(contender, size, name),
      ]),
    ),
  }));
}
