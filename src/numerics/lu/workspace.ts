import type { Fronts, Routes } from './fronts';
import { loadKernels, MEMORY_LIMIT, type Kernels } from './kernels';
import { DIAGONAL_PREFERENCE, FLUSH_BELOW, type Scaling, type Shifted } from './shifted';

const COMPLEX_BYTES = 16;
/** Rows and columns that the tiles of a product may run over. */
const FRONT_PADDING = 4;
/** A block of a product's left operand: its height in bytes, times twice the width of a panel. */
const PACKED_BYTES = 2048 * 64;
/** A bound on the header and the padding of a front's factors, or of its update. */
const RECORD_BYTES = 80;

/** What an elimination needs if it delays no pivot. */
export interface Demand {
  readonly largestFront: number;
  /** The peak of the factors so far plus the updates that wait. */
  readonly arenaBytes: number;
}

/** The memory of one multifrontal factorisation, laid out for the kernels. */
export interface Workspace {
  readonly kernels: Kernels;
  readonly room: Demand;
  /** A complex number takes two entries of these. */
  readonly values: Float64Array;
  readonly given: Float64Array;
  readonly found: Float64Array;
}

export function measureDemand(fronts: Fronts, scalarBytes: number, kept: 'LU' | 'L' | 'nothing'): Demand {
  const { parent, pivotStart, boundaryStart } = fronts;
  const sides = { LU: 2, L: 1, nothing: 0 }[kept];
  const waitingFor = new Float64Array(parent.length);
  let [largestFront, arenaBytes, held] = [0, 0, 0];
  for (let f = 0; f < parent.length; f++) {
    const pivots = pivotStart[f + 1] - pivotStart[f];
    const rest = boundaryStart[f + 1] - boundaryStart[f];
    const side = scalarBytes * pivots * (rest + (pivots + 1) / 2) + 4 * (pivots + rest);
    const update = RECORD_BYTES + scalarBytes * rest * (kept === 'LU' ? rest : (rest + 1) / 2);
    if (parent[f] >= 0) waitingFor[parent[f]] += update;
    held += RECORD_BYTES + sides * side + update - waitingFor[f];
    arenaBytes = Math.max(arenaBytes, held);
    largestFront = Math.max(largestFront, pivots + rest);
  }
  return { largestFront, arenaBytes };
}

/** The bytes of each region of a workspace, by its name in assembly/layout.ts. */
function regionBytes(fronts: Fronts, entryCount: number, room: Demand) {
  const count = fronts.parent.length;
  const rows = room.largestFront + FRONT_PADDING;
  return {
    parent: 4 * count,
    pivotStart: 4 * (count + 1),
    boundaryStart: 4 * (count + 1),
    boundary: 4 * fronts.boundaryStart[count],
    inParent: 4 * fronts.boundaryStart[count],
    entryStart: 4 * (count + 1),
    entries: 12 * entryCount,
    values: COMPLEX_BYTES * entryCount,
    given: COMPLEX_BYTES * fronts.order.length,
    found: COMPLEX_BYTES * fronts.order.length,
    front: COMPLEX_BYTES * rows * rows,
    rowPlaces: 4 * rows,
    columnPlaces: 4 * rows,
    scratch: COMPLEX_BYTES * rows,
    packed: PACKED_BYTES,
    records: 4 * count,
    arena: room.arenaBytes,
  };
}

function wholeCacheLines(bytes: number): number {
  return 64 * Math.ceil(bytes / 64);
}

export function workspaceBytes(fronts: Fronts, entryCount: number, room: Demand): number {
  return Object.values(regionBytes(fronts, entryCount, room)).reduce((sum, bytes) => sum + wholeCacheLines(bytes), 0);
}

/** @returns nothing if the room is beyond the reach of WebAssembly. */
export function createWorkspace(fronts: Fronts, routes: Routes, room: Demand): Workspace | undefined {
  const entryCount = routes.entries.length / 3;
  const total = workspaceBytes(fronts, entryCount, room);
  if (total > MEMORY_LIMIT) return undefined;
  const kernels = loadKernels(total);
  const address: Record<string, number> = {};
  let end = 0;
  for (const [name, bytes] of Object.entries(regionBytes(fronts, entryCount, room))) {
    address[name] = end;
    end += wholeCacheLines(bytes);
  }
  const { order, ...shape } = fronts;
  for (const [name, list] of Object.entries<Int32Array>({ ...shape, ...routes })) {
    new Int32Array(kernels.buffer, address[name], list.length).set(list);
  }
  kernels.configure({
    ...address,
    arenaEnd: end,
    frontCount: fronts.parent.length,
    frontLimit: room.largestFront,
    preference: DIAGONAL_PREFERENCE,
    flushBelow: FLUSH_BELOW,
  });
  return {
    kernels,
    room,
    values: new Float64Array(kernels.buffer, address.values, 2 * entryCount),
    given: new Float64Array(kernels.buffer, address.given, 2 * order.length),
    found: new Float64Array(kernels.buffer, address.found, 2 * order.length),
  };
}

export function loadValues({ values }: Workspace, matrix: Shifted, { rows, columns }: Scaling): void {
  const { size, start, column, a, e } = matrix;
  const { re: shiftRe, im: shiftIm } = matrix.shift;
  for (let i = 0, k = 0, at = 0; i < size; i++) {
    for (const end = start[i + 1]; k < end; k++) {
      const scale = rows[i] * columns[column[k]];
      values[at++] = (shiftRe * e[k] - a[k]) * scale;
      if (shiftIm !== 0) values[at++] = shiftIm * e[k] * scale;
    }
  }
}
