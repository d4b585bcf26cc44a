import { type Discs, WORLD_HEIGHT, WORLD_WIDTH } from "./discs.ts";

export const NO_DISC = -1;

/**
 * Square cells one diameter wide, so a disc can only touch those in the nine cells around it.
 * A ring of empty cells lies outside the walls, which spares the neighbour search its edge cases.
 */
export class CellGrid {
  readonly columns: number;
  readonly cellOf: Int32Array;
  /** Each cell's discs form a linked list: `first[cell]`, then `next[disc]` until `NO_DISC`. */
  readonly first: Int32Array;
  readonly next: Int32Array;
  readonly cellSize: number;

  constructor(discs: Discs) {
    this.cellSize = 2 * discs.maxRadius;
    this.columns = Math.ceil(WORLD_WIDTH / this.cellSize) + 2;
    const rows = Math.ceil(WORLD_HEIGHT / this.cellSize) + 2;
    this.first = new Int32Array(this.columns * rows).fill(NO_DISC);
    this.next = new Int32Array(discs.count);
    this.cellOf = new Int32Array(discs.count);
    for (let disc = 0; disc < discs.count; disc++) {
      const column = Math.floor(discs.x[disc] / this.cellSize) + 1;
      const row = Math.floor(discs.y[disc] / this.cellSize) + 1;
      this.insert(disc, row * this.columns + column);
    }
  }

  leftEdge(cell: number): number {
    return ((cell % this.columns) - 1) * this.cellSize;
  }

  topEdge(cell: number): number {
    return (Math.floor(cell / this.columns) - 1) * this.cellSize;
  }

  /** Moves a disc by whole cells. On an edge its position could be rounded to either side. */
  shift(disc: number, cells: number): void {
    const { first, next } = this;
    const cell = this.cellOf[disc];
    if (first[cell] === disc) first[cell] = next[disc];
    else {
      let before = first[cell];
      while (next[before] !== disc) before = next[before];
      next[before] = next[disc];
    }
    this.insert(disc, cell + cells);
  }

  private insert(disc: number, cell: number): void {
    this.cellOf[disc] = cell;
    this.next[disc] = this.first[cell];
    this.first[cell] = disc;
  }
}
