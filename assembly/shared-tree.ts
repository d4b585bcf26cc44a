// The entries of a SharedQueue, for the thread that holds its lock: a winner tree, and the index of
// its slots. A score is a key and, if it is an i64, the bit `Stamp.Odd`.
//
// Memory is common to all threads, so a score goes out through globals, of which each instance has
// its own.

import { Address, InGroup, Stamp, Tree, TreeField } from "../src/engine/wasm/abi";
import { Control, Outcome, Replace } from "../src/shared/abi";
import { SlotIndex } from "./slot-index";
import { Group } from "./tree/group";
import { layOut } from "./tree/layout";
import { WinnerTree } from "./tree/winner-tree";

let foundKey: f64 = 0;
let foundOdd: i32 = 0;

function tree(): WinnerTree {
  return changetype<WinnerTree>(<usize>Address.Regions);
}

function index(): SlotIndex {
  return changetype<SlotIndex>(load<usize>(Control.Index));
}

export function heldBytes(maxSize: u32): f64 {
  return <f64>layOut(0, maxSize) + <f64>SlotIndex.bytes(maxSize);
}

/** For memory that is all zeros. */
export function heldInit(maxSize: u32, seed: u32): void {
  store<u32>(Control.MaxSize, maxSize);
  store<i32>(Control.Stamp, tree().init(maxSize, 1));
  store<usize>(Control.Index, Address.Regions + layOut(0, maxSize));
  index().init(maxSize, seed);
}

export function heldSize(): i32 {
  return index().size;
}

/** Inserts, or treats the score that is there as `replace` says. That one is then the last found. */
export function heldWrite(item: u32, key: f64, odd: i32, replace: Replace): Outcome {
  let slot = index().find(item);
  if (slot >= 0) {
    keep(slot);
    const isAhead = key < foundKey || (key === foundKey && odd < foundOdd);
    const isBehind = key > foundKey || (key === foundKey && odd > foundOdd);
    const wins =
      replace === Replace.Always ||
      (replace === Replace.IfAhead ? isAhead : replace === Replace.IfBehind && isBehind);
    if (!wins) return Outcome.Kept;
    writeLeaf(slot, key, odd);
    return Outcome.Replaced;
  }
  if (index().size === load<u32>(Control.MaxSize)) return Outcome.Full;
  slot = index().add(item);
  if (<u32>slot >= tree().opened) tree().open(slot);
  writeLeaf(slot, key, odd);
  return Outcome.Inserted;
}

/** Whether the item is there. Its score is then the last found. */
export function heldFind(item: u32, remove: bool): bool {
  const slot = index().find(item);
  if (slot < 0) return false;
  keep(slot);
  if (remove) take(slot);
  return true;
}

/** The first item, which must exist. Its score is then the last found. */
export function heldFirst(remove: bool): u32 {
  settle();
  const slot = tree().first;
  const item = heldItem(slot);
  if (remove) take(slot);
  return item;
}

/** The first slot from this one on that has an entry, which must exist. */
export function heldNext(slot: u32): u32 {
  settle();
  return tree().next(slot);
}

/** The item in a slot. Its score is then the last found. */
export function heldItem(slot: u32): u32 {
  keep(slot);
  return index().itemAt(slot);
}

export function heldClear(): void {
  for (let slot: u32 = 0; index().size; slot++) {
    slot = heldNext(slot);
    index().release(slot);
  }
  tree().clear(load<i32>(Control.Stamp));
}

export function lastKey(): f64 {
  return foundKey;
}

export function lastOdd(): i32 {
  return foundOdd;
}

function keep(slot: u32): void {
  const leaf = tree().leaf(slot);
  foundKey = load<f64>(leaf);
  foundOdd = Group.stampOf(leaf) & Stamp.Odd;
}

function settle(): void {
  tree().settle(load<i32>(Control.Stamp));
}

function take(slot: u32): void {
  settle();
  tree().vacate(slot);
  index().release(slot);
  if (!index().size && tree().opened > <u32>Tree.Block) tree().clear(tree().settled);
}

function writeLeaf(slot: u32, key: f64, odd: i32): void {
  let stamp = load<i32>(Control.Stamp);
  if (stamp % Tree.Inbox === 0) stamp = tree().renew(stamp);
  const leaf = tree().leaf(slot);
  store<f64>(leaf, key);
  store<i32>(leaf, stamp | odd, InGroup.Tags + 4);
  store<u32>((stamp & (Tree.Inbox - 1)) * 4, slot, Address.Regions + TreeField.Inbox);
  store<i32>(Control.Stamp, stamp + 1);
}
