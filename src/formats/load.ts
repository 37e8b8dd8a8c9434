import { variablesOf } from './detect';
import { FormatError, quoted, within } from './errors';
import { checkVariableCount, MAX_STRUCT_DEPTH, MAX_VARIABLES } from './limits';
import type { Loaded, Variable } from './variable';

const NAMES_SHOWN = 30;

/** The real matrix called `variable`, or the file's only one. "sys.A" names a field of a struct, and "N{2}" a member of a cell. */
export function loadMatrix(
  bytes: Uint8Array,
  fileName: string,
  variable?: string,
  warn?: (message: string) => void,
): Loaded {
  return within(fileName, () => {
    const variables = variablesOf(bytes);
    const chosen = variable === undefined ? onlyVariable(variables) : find(variables, variable);
    if (!chosen) throw new FormatError(`there is no variable ${quoted(variable ?? '')}. ${contents(variables)}`);
    if (chosen.warning) warn?.(`${fileName}: ${chosen.warning}`);
    return chosen.name === '' ? chosen.read() : within(`variable ${quoted(variable ?? chosen.name)}`, chosen.read);
  });
}

export type Listed = Pick<Variable, 'name' | 'description' | 'shape' | 'extents' | 'warning'>;

/** What a file holds, with structs and cells replaced by their members. The one matrix of a format without names is called "". */
export function listVariables(bytes: Uint8Array, fileName: string): Listed[] {
  const variables = within(fileName, () => flatten(variablesOf(bytes)));
  return variables.map(({ name, description, shape, extents, warning }) => ({
    name,
    description,
    shape,
    extents,
    warning,
  }));
}

/** Those that a file's only matrix is sought among: its plain matrices, or else its tensors and the members of its cells. */
export function mainMatrices<One extends Listed>(all: readonly One[]): One[] {
  if (all.length === 1) return [...all];
  const nameless = all.filter(({ name }) => name === '');
  if (nameless.length === 1) return nameless;
  const matrices = all.filter(({ shape }) => shape);
  const plain = matrices.filter(({ name, extents }) => !extents && !name.includes('{'));
  return plain.length > 0 ? plain : matrices;
}

function onlyVariable(variables: Variable[]): Variable {
  const candidates = mainMatrices(flatten(variables));
  if (candidates.length === 1) return candidates[0];
  throw new FormatError(`it does not hold just one matrix, so give load a name. ${contents(variables)}`);
}

/** Opens only the structs and cells on the way. */
function find(variables: Variable[], path: string): Variable | undefined {
  const direct = variables.find(({ name }) => name === path);
  if (direct) return direct;
  const parent = variables.find((one) => path.startsWith(`${one.name}${one.isCell ? '{' : '.'}`));
  if (!parent?.fields) return undefined;
  const members = within(`variable ${quoted(parent.name)}`, parent.fields);
  return find(members, path.slice(parent.name.length + (parent.isCell ? 0 : 1)));
}

/** A cell that is damaged or too large stays closed, so that it spoils no other variable. */
function flatten(variables: Variable[]): Variable[] {
  const visited = { plain: 0, inCells: 0 };
  const leavesOf = (variable: Variable, name: string, depth: number, isInCell: boolean): Variable[] => {
    checkVariableCount(isInCell ? ++visited.inCells : ++visited.plain);
    const { fields, shape, isCell = false } = variable;
    const self = [{ ...variable, name }];
    if (!fields || shape || depth >= MAX_STRUCT_DEPTH || (isCell && visited.inCells > MAX_VARIABLES)) return self;
    try {
      const leaves = within(`variable ${quoted(name)}`, fields).flatMap((field) =>
        leavesOf(field, `${name}${isCell ? '' : '.'}${field.name}`, depth + 1, isInCell || isCell),
      );
      return leaves.length > 0 ? leaves : self;
    } catch (error) {
      if (isCell && !isInCell && error instanceof FormatError) return self;
      throw error;
    }
  };
  return variables.flatMap((variable) => leavesOf(variable, variable.name, 0, false));
}

function contents(variables: Variable[]): string {
  const all = flatten(variables);
  if (all.length === 0) return 'The file holds no variables.';
  if (all.length === 1 && all[0].name === '') return 'The file holds one matrix without a name: leave the name out.';
  const shown = all.slice(0, NAMES_SHOWN).map(({ name, description }) => `${quoted(name)} (${description})`);
  return `The file holds ${shown.join(', ')}${all.length > NAMES_SHOWN ? ` and ${all.length - NAMES_SHOWN} more` : ''}.`;
}
