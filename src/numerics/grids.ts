/** first, first + 1, …, last. */
export function integers(first: number, last: number): number[] {
  return Array.from({ length: Math.max(0, last - first + 1) }, (_, k) => first + k);
}

export function logSpaced(low: number, high: number, count: number): number[] {
  if (count === 1) return [Math.sqrt(low * high)];
  return integers(0, count - 1).map((k) => low * (high / low) ** (k / (count - 1)));
}

export function total(values: readonly number[]): number {
  return values.reduce((sum, value) => sum + value, 0);
}
