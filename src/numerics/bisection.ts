/** The last index up to `last` at which a condition holds, if it holds up to some index. It is not tried at `first`. */
export function lastWhere(first: number, last: number, holds: (index: number) => boolean): number {
  let [low, high] = [first, last];
  while (low < high) {
    const middle = (low + high + 1) >> 1;
    if (holds(middle)) low = middle;
    else high = middle - 1;
  }
  return low;
}
