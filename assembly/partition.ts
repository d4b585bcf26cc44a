import { BLOCK, Block, BlockPool, Bucket } from "./block-pool";
import { Keys } from "./keys";

/**
 * Moves the entries of `far` whose keys are below `pivot` to the new bucket `near`, four at a
 * time. Both keep their order, which is what makes ties first in, first out.
 */
export function partition<K>(pool: BlockPool<K>, far: Bucket<K>, near: Bucket<K>, pivot: K): void {
  let block = far.head;
  let blocksLeft = <i32>far.fullBlocks;
  const lastCount = far.fill;
  // Padding rounds the last block up to whole vectors. It goes far, last, and is then cut off.
  const padding = pool.address(far.tail) + lastCount * sizeof<K>();
  const largest = v128.splat<K>(Keys.largest<K>());
  v128.store(padding, largest);
  if (sizeof<K>() === 8) v128.store(padding, largest, 16);

  pool.open(far);
  pool.open(near);
  let nearTail = pool.address(near.tail);
  let farTail = pool.address(far.tail);
  let nearFill: u32 = 0;
  let farFill: u32 = 0;
  const pivots = v128.splat<K>(pivot);
  do {
    const source = pool.address(block);
    const next = pool.next(block);
    const count = select<u32>(BLOCK, lastCount, blocksLeft);
    for (let index: u32 = 0; index < count; index += 4) {
      if (nearFill >= BLOCK) {
        nearTail = pool.extend(near);
        nearFill -= BLOCK;
      }
      if (farFill >= BLOCK) {
        farTail = pool.extend(far);
        farFill -= BLOCK;
      }
      const nearKeys = nearTail + nearFill * sizeof<K>();
      const farKeys = farTail + farFill * sizeof<K>();
      const keys = v128.load(source + index * sizeof<K>());
      let below = Keys.bits<K>(v128.lt<K>(keys, pivots));
      v128.store(nearKeys, Keys.pack<K>(keys, below));
      v128.store(farKeys, Keys.pack<K>(keys, below ^ (sizeof<K>() === 4 ? 15 : 3)));
      if (sizeof<K>() === 8) {
        const moreKeys = v128.load(source + index * 8, 16);
        const moreBelow = Keys.bits<K>(v128.lt<K>(moreKeys, pivots));
        const taken = popcnt<u32>(below) * 8;
        v128.store(nearKeys + taken, Keys.pack<K>(moreKeys, moreBelow));
        v128.store(farKeys + 16 - taken, Keys.pack<K>(moreKeys, moreBelow ^ 3));
        below |= moreBelow << 2;
      }
      const ids = v128.load(Block.ids<K>(source) + index * 4);
      v128.store(Block.ids<K>(nearTail) + nearFill * 4, Keys.pack<i32>(ids, below));
      v128.store(Block.ids<K>(farTail) + farFill * 4, Keys.pack<i32>(ids, below ^ 15));
      const moved = popcnt<u32>(below);
      nearFill += moved;
      farFill += 4 - moved;
    }
    pool.release(block);
    block = next;
  } while (--blocksLeft >= 0);

  farFill -= -lastCount & 3;
  if (nearFill >= BLOCK) pool.extend(near);
  if (farFill >= BLOCK) pool.extend(far);
  near.fill = nearFill % BLOCK;
  far.fill = farFill % BLOCK;
}
