import type { Overlaid } from './overlay';

/** How one series is drawn. Series differ in width, dash or mark as well as in colour. */
export interface Pen {
  /** The name of a custom property of the theme. */
  colour: string;
  width: number;
  dash: number[];
  mark: 'circle' | 'crossRot' | 'rectRot' | 'triangle';
  radius: number;
}

const SERIES_COLOURS = 6;
const DASHES = [[], [7, 3], [2, 2], [9, 3, 2, 3]];
const MARKS: Pen['mark'][] = ['crossRot', 'triangle', 'rectRot'];

/** The original is a broad pale band, so that a reduced model that follows it exactly is seen inside it. */
export function pensFor({ series }: Overlaid): Pen[] {
  let coloured = 0;
  return series.map(({ role, style, reduction }): Pen => {
    const plain = { width: 1.5, dash: [], mark: 'circle' as const, radius: 2.5 };
    switch (role) {
      case 'original':
        return { ...plain, colour: '--original', width: 5, radius: 5 };
      case 'linearised':
        return { ...plain, colour: '--linearised', dash: [4, 3] };
      case 'guide':
        return { ...plain, colour: '--muted', width: 1, dash: [5, 4] };
      case 'marker':
        return { ...plain, colour: '--marker', mark: reduction === 0 ? 'circle' : 'rectRot', radius: 5 };
      case 'reduced':
      case 'error': {
        const pen = { ...plain, colour: `--series-${coloured++ % SERIES_COLOURS}` };
        if (style === 'points') return { ...pen, mark: MARKS[reduction % MARKS.length], radius: 5 };
        return { ...pen, dash: DASHES[reduction % DASHES.length] };
      }
    }
  });
}

/** A canvas cannot use custom properties, so their values are looked up when it is drawn. */
export function themeValue(property: string): string {
  return getComputedStyle(document.body).getPropertyValue(property).trim();
}
