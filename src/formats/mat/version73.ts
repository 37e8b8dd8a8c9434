import { sizeOf } from '../binary';
import { damaged } from '../errors';
import { attributesOf, datasetValues, extentsOf, isCompound, isDataset, referredObjects } from '../hdf5/dataset';
import { type HdfObject, membersOf, rootGroup } from '../hdf5/objects';
import { isTensorClass, toolboxTensor } from '../tensors';
import {
  cellVariable,
  complexVariable,
  denseVariable,
  sparseVariable,
  structVariable,
  unusable,
  type Variable,
} from '../variable';
import { isNumericClass, otherClass } from './classes';

/** The HDF5 file starts after MATLAB's own header. */
const HDF5_START = 512;

export function mat73Variables(bytes: Uint8Array): Variable[] {
  return variablesIn(membersOf(rootGroup(bytes.subarray(HDF5_START))));
}

/** MATLAB's own groups, such as "#refs#", hold the insides of cells and objects. */
function variablesIn(members: Map<string, HdfObject>, isInTensor = false): Variable[] {
  return [...members]
    .filter(([name]) => !name.startsWith('#'))
    .map(([name, object]) => variableOf(name, object, isInTensor));
}

/** A tensor is opened at once, so one within another, which may be itself, is not. */
function variableOf(name: string, object: HdfObject, isInTensor = false): Variable {
  const attributes = attributesOf(object, ['MATLAB_class', 'MATLAB_sparse', 'MATLAB_empty']);
  const className = String(attributes.get('MATLAB_class') ?? 'unknown');
  if (className === 'struct') {
    const members = isDataset(object) ? new Map<string, HdfObject>() : membersOf(object);
    // The fields of a struct array are lists of references, which have no class.
    const isArray = [...members.values()].some((member) => attributesOf(member, ['MATLAB_class']).size === 0);
    return isArray ? unusable(name, 'struct array') : structVariable(name, () => variablesIn(members));
  }
  if (className === 'cell') {
    if (attributes.get('MATLAB_empty')) return cellVariable(name, emptyExtents(object), () => []);
    return cellVariable(name, extentsOf(object).reverse(), (names) =>
      referredObjects(object).map((member, k) => variableOf(names[k], member)),
    );
  }
  if (isTensorClass(className) && !isDataset(object) && !isInTensor)
    return toolboxTensor(name, className, () => variablesIn(membersOf(object), true));
  // An empty member of a cell refers to this.
  if (className === 'canonical empty') return empty(name, 'double', object);
  if (!isNumericClass(className)) return otherClass(name, className);
  if (attributes.has('MATLAB_sparse')) return sparse(name, Number(attributes.get('MATLAB_sparse')), membersOf(object));
  if (attributes.get('MATLAB_empty')) return empty(name, className, object);
  // HDF5 stores by rows, so MATLAB declares the transpose.
  const extents = extentsOf(object).reverse();
  if (isCompound(object)) return complexVariable(name, extents);
  return denseVariable(name, extents, className, () => datasetValues(object));
}

function empty(name: string, className: string, object: HdfObject): Variable {
  return denseVariable(name, emptyExtents(object), className, () => new Float64Array(0));
}

/** An empty array stores its size in place of its entries. */
function emptyExtents(object: HdfObject): number[] {
  const extents = Array.from(datasetValues(object).subarray(0, 2));
  return extents.includes(0) ? extents : [0, 0];
}

/** Compressed columns. A matrix of zeros has only `jc`, the column starts. */
function sparse(name: string, rows: number, members: Map<string, HdfObject>): Variable {
  const [starts, rowIndices, data] = ['jc', 'ir', 'data'].map((part) => members.get(part));
  if (!starts) throw damaged('a sparse matrix has no index');
  const cols = sizeOf(extentsOf(starts)) - 1;
  if (data && isCompound(data)) return complexVariable(name, [rows, cols]);
  const entries = (part?: HdfObject) => (part ? datasetValues(part) : new Float64Array(0));
  return sparseVariable(name, rows, cols, () => ({
    start: entries(starts),
    row: entries(rowIndices),
    values: entries(data),
  }));
}
