let credit: u32 = 0;

/**
 * Whether to check a structure of `size` entries now: never in a release build; in the assertion
 * build, after every call while it is small and at a bounded cost per call beyond that.
 */
export function auditIsDue(size: u32): bool {
  if (ASC_NO_ASSERT) return false;
  credit += 256;
  if (credit < size) return false;
  credit = 0;
  return true;
}
