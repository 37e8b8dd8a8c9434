import { element, type Child } from '../dom';
import { formatNumber } from '../numbers';

/** Evenly spaced colours. The first scale grows lighter throughout; the second is pale at zero. */
const RISING = [
  [38, 24, 95],
  [28, 100, 160],
  [30, 165, 150],
  [150, 210, 90],
  [252, 236, 120],
];
const SIGNED = [
  [30, 95, 180],
  [240, 240, 240],
  [200, 50, 40],
];

/** @param values row after row */
export function heatMap(
  label: string,
  values: number[],
  columns: number,
  { span: [low, high], isSigned }: { span: [number, number]; isSigned?: boolean },
): Child {
  const colours = isSigned ? SIGNED : RISING;
  const pixels = values.flatMap((value) => {
    const place = (high > low ? (value - low) / (high - low) : 0.5) * (colours.length - 1);
    const k = Math.min(Math.floor(place), colours.length - 2);
    return [...colours[k].map((channel, c) => channel + (place - k) * (colours[k + 1][c] - channel)), 255];
  });
  const image = new ImageData(Uint8ClampedArray.from(pixels), columns);
  const canvas = element('canvas', { role: 'img', 'aria-label': label });
  Object.assign(canvas, { width: image.width, height: image.height }).getContext('2d')?.putImageData(image, 0, 0);
  const bar = element('span', { class: 'colour-bar' });
  bar.style.background = `linear-gradient(to right, ${colours.map((colour) => `rgb(${colour.join()})`).join()})`;
  const scale = element('div', { class: 'colour-scale muted' }, formatNumber(low, 2), bar, formatNumber(high, 2));
  return element('figure', {}, element('figcaption', {}, label), canvas, scale);
}
