import { integers } from '../../numerics/grids';
import { cached } from '../../numerics/lazy';
import type { Elementary } from '../../series/elementary';
import { type Form, termsRead } from '../../system/forms/equations';
import { type ExportedModel, givenCount, type Rows, variableCount } from './model';

/** In an interpreter, one more array operation costs about as much as multiplying by this many zeros. */
export const ARRAY_SLACK = 200;

/** One operation on whole arrays. It reads earlier values by their places, and gives `size` values from `at` on. */
export type Stage = { readonly at: number; readonly size: number } & (
  | { readonly kind: 'linear'; readonly columns: number[]; readonly weights: Rows; readonly constants: number[] }
  | { readonly kind: 'product'; readonly left: number[]; readonly right: number[] }
  | { readonly kind: 'function'; readonly operation: Elementary; readonly argument: number[] }
);

/** Fills a vector of `width` values that starts with (x, u − u0, p − p0, z). `results` are places in it. */
export interface Program {
  readonly width: number;
  readonly stages: readonly Stage[];
  readonly results: number[];
}

/** One value. Its form lists what it reads, by the numbers of earlier nodes. */
interface Node extends Form {
  readonly id: number;
  readonly operation: Elementary | 'linear' | 'product';
  /** The length of the longest chain of operations that ends in it. */
  readonly level: number;
}

/**
 * The program for some forms of a model. It computes only what they need, and each value once. Values of one operation
 * that do not depend on each other share a stage.
 * @param slack how many zeros a form may add to the matrix of a stage, beyond its own number of weights
 */
export function programOf(model: ExportedModel, forms: readonly Form[], slack: number): Program {
  const variables = givenCount(model);
  const { nodes, results } = distinctValues(model, forms);
  const place = integers(0, variables - 1);
  const stages: Stage[] = [];
  let at = variables;
  for (const alike of groupedByLevel(nodes)) {
    const placed = alike.map((node) => ({ ...node, indices: node.indices.map((id) => place[id]) }));
    for (const group of alike[0].operation === 'linear' ? denseGroups(placed, slack) : [placed]) {
      stages.push(stageOf(group, at));
      for (const { id } of group) place[id] = at++;
    }
  }
  return { width: at, stages, results: results.map((id) => place[id]) };
}

/** Whether a form is just one of the values. */
export function isAlias({ constant, weights }: Form): boolean {
  return constant === 0 && weights.length === 1 && weights[0] === 1;
}

export function aliasOf(place: number): Form {
  return { constant: 0, indices: [place], weights: [1] };
}

/** The places that some forms read, each once. */
export function placesRead(forms: readonly Form[]): number[] {
  return [...new Set(forms.flatMap(({ indices }) => indices))];
}

/** The matrix of some forms, in the given columns. */
export function weightsAt(forms: readonly Form[], columns: readonly number[]): number[][] {
  const columnOf = new Map(columns.map((j, k) => [j, k]));
  return forms.map(({ indices, weights }) => {
    const row = columns.map(() => 0);
    indices.forEach((j, k) => {
      const column = columnOf.get(j);
      if (column !== undefined) row[column] += weights[k];
    });
    return row;
  });
}

function distinctValues(model: ExportedModel, forms: readonly Form[]): { nodes: Node[]; results: number[] } {
  const [firstTerm, variables] = [variableCount(model), givenCount(model)];
  const nodes: Node[] = [];
  const known = new Map<string, number>();
  const idOf = integers(0, variables - 1);
  const valueOf = (operation: Node['operation'], indices: number[], weights: number[] = [], constant = 0): number =>
    cached(known, [operation, indices, weights, constant].join(' '), () => {
      const id = variables + nodes.length;
      const level = 1 + indices.reduce((most, j) => Math.max(most, j < variables ? 0 : nodes[j - variables].level), 0);
      nodes.push({ id, operation, level, indices, weights, constant });
      return id;
    });
  const formValue = (form: Form): number => {
    const indices = form.indices.map((j) => idOf[j]);
    return isAlias(form) ? indices[0] : valueOf('linear', indices, form.weights, form.constant);
  };
  for (const k of termsRead(model.equations, firstTerm, forms)) {
    const { operation, exponent = 1, arguments: args } = model.equations.terms[k];
    if (operation === 'unknown') continue;
    const read = args.map(formValue).sort((p, q) => q - p);
    idOf[firstTerm + k] = operation === 'sum' ? read[0] : valueOf(operation === 'power' ? exponent : operation, read);
  }
  return { results: forms.map(formValue), nodes };
}

function groupedByLevel(nodes: readonly Node[]): Node[][] {
  const groups = new Map<string, Node[]>();
  for (const node of nodes) cached(groups, `${node.level} ${node.operation}`, (): Node[] => []).push(node);
  return [...groups.values()].sort(([p], [q]) => p.level - q.level);
}

/** Each form joins the first group whose matrix it leaves dense enough. */
function denseGroups(forms: readonly Node[], slack: number): Node[][] {
  const groups: { members: Node[]; columns: Set<number> }[] = [];
  for (const form of forms) {
    const fitting = groups.find(({ members, columns }) => {
      const added = form.indices.filter((j) => !columns.has(j)).length;
      return columns.size + added * (members.length + 1) <= 2 * form.indices.length + slack;
    });
    const group = fitting ?? { members: [], columns: new Set<number>() };
    if (!fitting) groups.push(group);
    group.members.push(form);
    for (const j of form.indices) group.columns.add(j);
  }
  return groups.map(({ members }) => members);
}

function stageOf(group: readonly Node[], at: number): Stage {
  const [{ operation }] = group;
  const size = group.length;
  const argument = (k: number) => group.map(({ indices }) => indices[k]);
  if (operation === 'product') return { at, size, kind: 'product', left: argument(0), right: argument(1) };
  if (operation !== 'linear') return { at, size, kind: 'function', operation, argument: argument(0) };
  const columns = placesRead(group).sort((p, q) => p - q);
  const constants = group.map(({ constant }) => constant);
  return { at, size, kind: 'linear', columns, weights: weightsAt(group, columns), constants };
}
