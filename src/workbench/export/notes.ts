import { rounded } from '../../numerics/rounding';
import type { Reduced } from '../result';
import { andUnknowns, judgedBy } from './summary';

const MEASURES = {
  relative: 'An error counts against the response itself.',
  peak: 'An error counts against the largest response of that output.',
};

const short = (value: number): number => rounded(value, 4);
const inPercent = (share: number): string => `${short(100 * share)} %`;

/** The paragraphs at the head of an export. */
export function notesOn(reduced: Reduced): string[] {
  const { generator, quality, sizes } = reduced;
  const origin = sizes.states === null ? `the moments ${reduced.model}` : `${reduced.model} (${sizes.states} states)`;
  const mismatch = Math.max(...Object.values(reduced.mismatch)).toExponential(1);
  const notes = [
    `${reduced.name}: a model of order ${reduced.order}${andUnknowns(reduced)}, reduced by MMR from ${origin} with Method ${reduced.method}.`,
    `Its moments were recomputed, and match up to degree ${reduced.degree} within ${mismatch}.`,
    `Generator ${generator.name}: frequencies ${generator.frequencies.map(short).join(', ')} rad/s; ` +
      `input amplitude ${short(quality.amplitude)}.`,
    `It was ${judgedBy(reduced)}. ${MEASURES[quality.measure ?? 'relative']}`,
    trustNote(reduced),
  ];
  for (const { name, nominal, low, high } of reduced.parameters ?? [])
    notes.push(`Parameter ${name}: nominally ${short(nominal)}, designed for ${short(low)} to ${short(high)}.`);
  if (reduced.operatingPoint) notes.push('Amplitudes are those of the deviation from the operating point.');
  return [...notes, ...reduced.verdict.warnings.map((warning) => `Warning: ${warning}`)];
}

function trustNote({ quality, degree, signals }: Reduced): string {
  const tolerance = inPercent(quality.tolerance);
  const { claim, settledError } = quality;
  if (quality.judge === 'steady') {
    const error = typeof settledError === 'number' ? inPercent(settledError) : 'unknown';
    const settled = settledError === null ? 'it blows up' : `its settled error is ${error}`;
    return `Under the generator's input ${settled}, for a tolerance of ${tolerance}. Nothing is claimed from rest, or for other inputs.`;
  }
  const ranges = claim?.ranges.map(([low, high], j) => `${signals.inputs[j]} from ${short(low)} to ${short(high)}`);
  const scope = claim && ranges ? ` The trials covered ${ranges.join(', ')}, for ${short(claim.duration)} s.` : '';
  if (quality.trustedAmplitude !== null) {
    return (
      `The model holds up to an input amplitude of ${short(quality.trustedAmplitude)}: that far, its error from rest ` +
      `stayed within ${tolerance} in the trials. Its band is ${(claim ?? quality).band.map(short).join(' to ')} rad/s.${scope}`
    );
  }
  if (quality.meetsTolerance === false)
    return `No input amplitude was found at which its error from rest is within ${tolerance}.`;
  return (
    'The amplitude up to which the model holds was not measured. ' +
    `Its steady state under the generator is right up to terms of degree ${degree} in the amplitude.`
  );
}
