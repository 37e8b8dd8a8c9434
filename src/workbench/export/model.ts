import type { ExportedModel, Terms } from '../../formats/export/model';
import { aliasOf } from '../../formats/export/program';
import { integers } from '../../numerics/grids';
import { cached } from '../../numerics/lazy';
import type { Equations, Form, Reduced, Rows, Term } from '../result';
import { notesOn } from './notes';
import { scalesOf } from './scales';

export function exportedModel(reduced: Reduced): ExportedModel {
  const { name, order, signals, A, B, C, D, F, H, columns, operatingPoint, parameters = [], stateMaps } = reduced;
  const { secondOrder, subcircuit } = reduced;
  const { inputs, outputs } = signals;
  const byDegree = () =>
    integers(2, reduced.degree).map((degree) => ({ factors: columns.F[degree], F: F[degree], H: H[degree] }));
  return {
    ...{ name, order, inputs, outputs, A, B, C, D, stateMaps, subcircuit },
    parameters: parameters.map(({ name }) => name),
    u0: operatingPoint?.u ?? inputs.map(() => 0),
    y0: operatingPoint?.y ?? outputs.map(() => 0),
    hasOperatingPoint: operatingPoint !== undefined,
    p0: parameters.map(({ nominal }) => nominal),
    ranges: parameters.map(({ low, high }) => [low, high]),
    secondOrder: secondOrder && {
      matrices: { mass: secondOrder.M, damping: secondOrder.C, stiffness: secondOrder.K },
      places: { positions: secondOrder.positions, velocities: secondOrder.velocities },
    },
    notes: notesOn(reduced),
    equations: reduced.equations ?? polynomialEquations(reduced, byDegree()),
    nonlinear: reduced.form === 'projected' ? undefined : byDegree(),
    scales: scalesOf(reduced),
    rate: Math.sqrt(reduced.quality.band[0] * reduced.quality.band[1]) || 1,
  };
}

/** For a stored result that has only coefficients. Each monomial is a shorter one times a variable. */
function polynomialEquations({ order, signals, A, B, C, D }: Reduced, nonlinear: readonly Terms[]): Equations {
  const variables = integers(0, order + signals.inputs.length - 1).map((j) => [j]);
  const monomials = [...variables, ...nonlinear.flatMap(({ factors }) => factors)];
  const terms: Term[] = [];
  const places = new Map(variables.map(([j]) => [String(j), j]));
  const placeOf = (factors: readonly number[]): number =>
    cached(places, String(factors), () => {
      const pair = [placeOf(factors.slice(0, -1)), factors[factors.length - 1]];
      terms.push({ operation: 'product', arguments: pair.map(aliasOf) });
      return places.size;
    });
  const forms = (onState: Rows, onInput: Rows, key: 'F' | 'H'): Form[] =>
    onState.map((row, i) => {
      const all = [...row, ...onInput[i], ...nonlinear.flatMap((degree) => degree[key][i])];
      const used = all.flatMap((weight, k) => (weight === 0 ? [] : [k]));
      return { constant: 0, indices: used.map((k) => placeOf(monomials[k])), weights: used.map((k) => all[k]) };
    });
  return { derivative: forms(A, B, 'F'), output: forms(C, D, 'H'), terms };
}
