/** Solves the constraints for the unknowns. */
import { floatLiteral, indented, paragraphs } from '../layout';
import { type ExportedModel, variableCount } from '../model';
import * as solvers from '../solvers';
import { cLinearSolver } from './solvers';
import { type CCode, jacobianRows, valuesFunction } from './stages';
import { vector } from './syntax';

/**
 * `prefix`_find fills in the unknowns behind the variables at the start of an array. With `withSlopes`,
 * `prefix`_unknown_slopes gives their derivatives by the states.
 */
export function cUnknowns(model: ExportedModel, prefix: string, code: CCode, withSlopes: boolean): string {
  const name = `${prefix}_constraint`;
  const sizes = `enum { n = ${prefix}_UNKNOWNS, first = ${variableCount(model)} };`;
  const all = 'for (int i = 0; i < n; i++)';
  const tables = [...code.tables, vector(`static const double ${name}_scale`, model.scales.z)];
  const rows = jacobianRows(code, name, 'n', tables, [
    'for (int j = 0; j < n; j++) m[i * n + j] = -g[first + j];',
    `for (int j = 0; by_states && j < ${prefix}_STATES; j++) by_states[j * n + i] = g[j];`,
  ]);
  const residuals = code.results.map((place, i) => `change[${i}] = w[${place}];`);
  return paragraphs(
    ...tables,
    valuesFunction(code, name),
    cLinearSolver(prefix, name, `${prefix}_UNKNOWNS`),
    `/* Factorises minus the constraints' Jacobian by the unknowns, and gives 1 if its determinant is positive, as at rest. */
static int ${name}_slopes(const double *w, double *m, int *pivots, double *by_states)
{
    ${sizes}
${indented(rows, '    ')}
    ${name}_factorise(m, pivots);
    int positive = 1;
    ${all} {
        if (!(${prefix}_magnitude(m[i * n + i]) > 0.0) || m[i * n + i] - m[i * n + i] != 0.0) return 0;
        if ((m[i * n + i] < 0.0) != (pivots[i] != i)) positive = !positive;
    }
    return positive;
}

/* Newton's correction for the values w, and its size beside z. That is not a number if a change is none. */
static double ${name}_change(const double *w, const double *m, const int *pivots, const double *z, double *change)
{
    double most = 0.0;
${indented(residuals, '    ')}
    ${name}_solve(m, pivots, change);
    for (int i = 0; i < ${prefix}_UNKNOWNS; i++) {
        const double size = ${prefix}_magnitude(change[i]) / (${name}_scale[i] + ${prefix}_magnitude(z[i]));
        if (size != size) return size;
        if (size > most) most = size;
    }
    return most;
}

/* Damped Newton steps from z, for a share of the variables. It gives 0 if they converge. */
static int ${name}_correct(const double *given, double share, double *z)
{
    ${sizes}
    double w[${code.width}], m[n * n], change[n], next[n], size = 0.0, damping = 1.0;
    int pivots[n], moved = 1;
    for (int i = 0; i < first; i++) w[i] = share * given[i];
    ${all} w[first + i] = z[i];
    ${name}_values(w);
    for (int iteration = 0; iteration < ${solvers.UNKNOWN_STEPS}; iteration++) {
        if (moved) {
            ${all} z[i] = w[first + i];
            if (!${name}_slopes(w, m, pivots, 0)) return 1;
            size = ${name}_change(w, m, pivots, z, change);
            if (size - size != 0.0) return 1;
            if (size <= ${floatLiteral(solvers.NEWTON_TOLERANCE)}) {
                ${all} z[i] += change[i];
                return 0;
            }
            damping = 1.0;
        } else damping *= ${solvers.DAMPING};
        ${all} w[first + i] = z[i] + damping * change[i];
        ${name}_values(w);
        moved = ${name}_change(w, m, pivots, z, next) < size;
    }
    return 1;
}

/* Fills in the unknowns behind the variables at the start of w, and gives 0; or gives 1. */
static int ${prefix}_find(double *w)
{
    ${sizes}
    double *z = w + first, found[n], slope[n], done = 0.0, part = 1.0;
    ${all} z[i] = slope[i] = 0.0;
    for (int attempt = 0; attempt < ${solvers.UNKNOWN_ATTEMPTS} && done < 1.0; attempt++) {
        if (part > 1.0 - done) part = 1.0 - done;
        ${all} found[i] = z[i] + part * slope[i];
        if (${name}_correct(w, done + part, found) == 0) {
            ${all} { slope[i] = (found[i] - z[i]) / part; z[i] = found[i]; }
            done += part;
            part *= 2.0;
        } else part /= 2.0;
    }
    return done < 1.0;
}`,
    withSlopes &&
      `/* The derivative of unknown i by state j, in by_states[j * ${prefix}_UNKNOWNS + i]. */
static void ${prefix}_unknown_slopes(const double *given, double *by_states)
{
    ${sizes}
    double w[${code.width}], m[n * n];
    int pivots[n];
    for (int i = 0; i < first + n; i++) w[i] = given[i];
    ${name}_values(w);
    ${name}_slopes(w, m, pivots, by_states);
    for (int j = 0; j < ${prefix}_STATES; j++) ${name}_solve(m, pivots, by_states + j * n);
}`,
  );
}
