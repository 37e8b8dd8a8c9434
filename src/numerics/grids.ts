/** first, first + 1, …, last. */
export function integers(first: number, last: number): number[] {
  const list = new Array<number>(last >= first ? Math.floor(last - first) + 1 : 0);
  for (let k = 0; k < list.length; k++) list[k] = first + k;
  return list;
}

export function logSpaced(low: number, high: number, count: number): number[] {
  if (count === 1) return [Math.sqrt(low * high)];
  return integers(0, count - 1).map((k) => low * (high / low) ** (k / (count - 1)));
}

export function total(values: readonly number[]): number {
  return values.reduce((sum, value) => sum + value, 0);
}

/** At most `most` entries of a list, evenly spread, with the first and the last. */
export function spread<T>(list: readonly T[], most: number): T[] {
  if (list.length <= most) return [...list];
  return integers(0, most - 1).map((k) => list[Math.round((k * (list.length - 1)) / (most - 1))]);
}
