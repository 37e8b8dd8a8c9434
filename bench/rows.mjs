// The work that is timed. `product` and `peer` are the arguments of mmr and of peers/moments.py.
import path from 'node:path';
import { modelFile } from './reductions.mjs';

const [RAIL, MNA5] = ['rail_20209', 'mna5'].map((name) =>
  path.resolve(process.env.MMR_DATA ?? '', `models/${name}.mat`),
);

const LINE = ['reduce', 'bench/models/line.mmr'];
const TEN_TONES = '[0.11 0.19 0.31 0.53 0.89 1.37 2.3 3.7 6.1 9.7]';

const matricesOf = (file, names) => names.flatMap((name) => ['--set', `${name}=load("${file}", "${name}")`]);
const scaled = (command, model, size) => [command, modelFile(`scale-${model}`), '--set', `N=${size}`];
const example = (name, how) => ({ work: `Reduce, \`${name}.mmr\`${how}`, product: ['reduce', modelFile(name)] });

export const ROWS = {
  'ladder-1e5': {
    work: 'Moments, ladder of 1e5 states',
    product: scaled('moments', 'ladder', 100_000),
    peer: ['ladder', '100000'],
  },
  ladder: {
    work: 'Moments, ladder of 1e6 states',
    product: scaled('moments', 'ladder', 1_000_000),
    peer: ['ladder', '1000000'],
  },
  plate: {
    work: 'Moments, plate of 300 × 300',
    product: scaled('moments', 'plate', 300),
    peer: ['plate', '300'],
  },
  block: {
    work: 'Moments, block of 46 × 46 × 46',
    product: scaled('moments', 'block', 46),
    peer: ['block', '46'],
  },
  'block-1e6': {
    work: 'Moments, block of 1e6 states',
    product: scaled('moments', 'block', 100),
    peer: ['block', '100'],
  },
  rail: {
    work: 'Moments, rail of 20,209 states',
    needs: RAIL,
    product: ['moments', 'bench/models/rail.mmr', ...matricesOf(RAIL, ['A', 'E', 'B', 'C'])],
    peer: ['rail', RAIL],
  },
  tones: {
    work: 'Moments, σ = 10, κ = 4, 1,000 states',
    product: ['moments', 'bench/models/tones.mmr'],
    peer: ['tones', '1000'],
  },
  'reduce-tones': {
    work: 'Reduce at a fixed order, σ = 10, κ = 4, 1,000 states',
    product: ['reduce', 'bench/models/tones.mmr', '--no-simulate'],
  },
  'reduce-ladder': {
    work: 'Reduce, ladder of 1e5 states, with plots',
    product: scaled('reduce', 'ladder', 100_000),
  },
  'reduce-plate': {
    work: 'Reduce, plate of 100 × 100, with plots',
    product: scaled('reduce', 'plate', 100),
  },
  outputs: {
    work: 'Reduce, 200 outputs',
    product: ['reduce', 'bench/models/outputs.mmr'],
    summary: true,
  },
  inputs: { work: 'Reduce, 20 inputs', product: ['reduce', 'bench/models/inputs.mmr'], summary: true },
  'ten-tones': {
    work: 'Reduce, 10 tones',
    product: [...LINE, '--set', `tones=${TEN_TONES}`, '--set', 'level=0.005'],
    summary: true,
  },
  'order-40': { work: 'Reduce at order 40', product: [...LINE, '--order', '40'], summary: true },
  mna5: {
    work: 'Reduce, mna5 of 10,913 states',
    needs: MNA5,
    product: ['reduce', 'bench/models/mna5.mmr', ...matricesOf(MNA5, ['A', 'E', 'B'])],
    summary: true,
  },
  membrane: {
    work: 'Reduce, membrane of 28,800 states',
    product: ['reduce', 'bench/models/membrane.mmr'],
    summary: true,
  },
  ...Object.fromEntries(
    ['paper-small', 'paper-ladder'].flatMap((name) => [
      [name, { ...example(name, ''), summary: true }],
      [`${name}-plots`, example(name, ', with plots')],
    ]),
  ),
  ...Object.fromEntries(
    ['plant', 'ladder', 'diodes', 'burgers'].map((name) => [`auto-${name}`, example(`auto-${name}`, ', with plots')]),
  ),
};
