import { layOut } from "../tree/layout";
import { WinnerTree } from "../tree/winner-tree";

export function treeBytes(capacity: u32): u32 {
  return layOut(0, capacity);
}

export function treeInit(tree: WinnerTree, capacity: u32, step: i32): i32 {
  return tree.init(capacity, step);
}

export function treeGrow(tree: WinnerTree, capacity: u32): void {
  tree.grow(capacity);
}

export function treeClear(tree: WinnerTree, stamp: i32): void {
  tree.clear(stamp);
}

export function treeOpen(tree: WinnerTree, slot: u32): u32 {
  return tree.open(slot);
}

/** Gives the first entry's slot, if there is one. */
export function treeFirst(tree: WinnerTree, stamp: i32, remove: bool): u32 {
  tree.settle(stamp);
  const slot = tree.first;
  if (remove) tree.vacate(slot);
  return slot;
}

export function treeNext(tree: WinnerTree, slot: u32): u32 {
  return tree.next(slot);
}

export function treeRenew(tree: WinnerTree, stamp: i32): i32 {
  return tree.renew(stamp);
}
