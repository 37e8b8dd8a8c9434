export type Tone = 'good' | 'caution' | 'failed' | 'neutral';

const SVG = 'http://www.w3.org/2000/svg';
const CIRCLE = 'M8 1.5a6.5 6.5 0 1 0 0 13a6.5 6.5 0 1 0 0-13Z';

/** Each tone has its own shape, so that none is told by colour alone. */
const OUTLINES: Record<Tone, string> = {
  good: `${CIRCLE}M5.2 8.2l2 2l3.7-4.2`,
  caution: 'M8 2L1.3 13.8h13.4ZM8 6.4v3.3M8 11.7v.1',
  failed: `${CIRCLE}M5.7 5.7l4.6 4.6M10.3 5.7l-4.6 4.6`,
  neutral: `${CIRCLE}M8 7.4v3.8M8 5v.1`,
};

/** Without a label it is decoration, and screen readers pass over it. */
export function icon(tone: Tone, label?: string): SVGElement {
  const outline = document.createElementNS(SVG, 'path');
  outline.setAttribute('d', OUTLINES[tone]);
  const image = document.createElementNS(SVG, 'svg');
  image.setAttribute('viewBox', '0 0 16 16');
  image.setAttribute('class', `icon ${tone}`);
  image.setAttribute('role', label ? 'img' : 'presentation');
  if (label) image.setAttribute('aria-label', label);
  image.append(outline);
  return image;
}
