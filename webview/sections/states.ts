import type { Reduced, Series, StateFrames } from '../../src/workbench/result';
import { figure } from '../charts/figure';
import { heatMap } from '../charts/heat-map';
import { element, fill, slider, type Child } from '../dom';
import type { Host } from '../host';
import { formatNumber, formatPercent } from '../numbers';
import { dropdown } from '../toolkit';

/** An indexed state of both models at a chosen time. The scales are those of the whole run, so that frames compare. */
export function statesSection({ name, stateFrames, stateMaps }: Reduced, host: Host): Child {
  if (!stateFrames) return undefined;
  const { input, times, states } = stateFrames;
  const frame = element('div', { class: 'card' });
  let state = states[0];
  let moment = liveliest(state);

  function draw(): void {
    const title = `${state.name} at t = ${formatNumber(times[moment])} s`;
    const isField = state.rows.length > 1 && state.columns.length > 1;
    fill(frame, isField ? field(state, moment, title) : figure(profile(state, moment, title), name, host));
  }
  const moved = (time: number): void => {
    moment = times.indexOf(time);
    draw();
  };
  const clock = slider('Time', times, (time) => `${formatNumber(time)} s`, { moved });
  const names = states.map((each) => each.name);
  const choose = (chosen: string): void => {
    state = states[names.indexOf(chosen)];
    draw();
  };
  clock.point(times[moment]);
  draw();
  return [
    element(
      'div',
      { class: 'controls' },
      names.length > 1 && dropdown('State', names, state.name, choose),
      clock.element,
    ),
    frame,
    element(
      'p',
      { class: 'muted help' },
      `On the input "${input}". The reduced model's state is mapped back to the original's`,
      stateMaps && `, with an error of up to ${formatPercent(stateMaps.error)} over all runs`,
      '.',
    ),
  ];
}

function profile({ name, rows, columns, original, reduced }: StateFrames, moment: number, title: string) {
  const x = rows.length > 1 ? rows : columns;
  const line = (role: Series['role'], y: number[]) => ({
    label: role,
    role,
    style: 'line' as const,
    x,
    y,
    reduction: 0,
  });
  return {
    id: `state/${name}`,
    kind: 'state' as const,
    title,
    caption: '',
    x: { label: 'index', scale: 'linear' as const },
    y: { label: name, scale: 'linear' as const },
    span: spanOf([...original, ...reduced].flat()),
    series: [line('original', original[moment]), line('reduced', reduced[moment])],
  };
}

function field({ rows, columns, original, reduced }: StateFrames, moment: number, title: string): Child {
  const errors = reduced.map((values, k) => values.map((value, j) => value - original[k][j]));
  const span = spanOf([...original, ...reduced].flat());
  const largest = Math.max(...spanOf(errors.flat()).map(Math.abs));
  const map = (label: string, values: number[][], scale: Parameters<typeof heatMap>[3]): Child =>
    heatMap(label, values[moment], columns.length, scale);
  return [
    element('h3', {}, title),
    element(
      'div',
      { class: 'heat-maps' },
      map('original', original, { span }),
      map('reduced', reduced, { span }),
      map('reduced minus original', errors, { span: [-largest, largest], isSigned: true }),
    ),
    element(
      'p',
      { class: 'muted help' },
      `The first index runs down, from 1 to ${rows.at(-1)}, and the second across, from 1 to ${columns.at(-1)}.`,
    ),
  ];
}

function spanOf(values: number[]): [number, number] {
  return [values.reduce((a, b) => Math.min(a, b)), values.reduce((a, b) => Math.max(a, b))];
}

/** The frame whose values lie furthest apart. */
function liveliest({ original }: StateFrames): number {
  const widths = original.map(spanOf).map(([low, high]) => high - low);
  return widths.indexOf(Math.max(...widths));
}
