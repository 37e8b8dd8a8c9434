/** From the bytes of a netlist to a flat circuit. */
import { FormatError, quoted } from '../errors';
import { decodeText } from '../text';
import { type Circuit, emptyCircuit, GROUND } from './circuit';
import { type Analyses, globalNodes, readCommands } from './commands';
import { flatten } from './flatten';
import { RESERVED } from './model-file/functions';
import { DEFAULT_OPTIONS, type Scope, warn } from './scope';
import { type NetlistFile, readCards, type ReadInclude, refuse } from './syntax/cards';
import { type Body, definitionsOf, type Subcircuit } from './syntax/definitions';
import { fieldsOf } from './syntax/fields';

export interface Netlist {
  readonly path: string;
  readonly title: string;
  readonly circuit: Circuit;
  readonly analyses: Analyses;
  /** The end of `.tran`. */
  readonly duration?: number;
  /** The one that was read, in place of the file's own circuit. */
  readonly subcircuit?: Subcircuit;
}

/** The import needs to be told something that the netlist leaves open. */
export class OpenChoice extends FormatError {
  constructor(
    cause: string,
    readonly option: 'subckt' | 'probes',
    readonly choices: readonly string[],
  ) {
    const listed = choices.slice(0, LISTED_CHOICES).map(quoted).join(', ');
    super(
      `${cause} Choose with --${option === 'probes' ? 'probe' : option}, from ${listed}${choices.length > LISTED_CHOICES ? ', …' : '.'}`,
    );
  }
}

const LISTED_CHOICES = 20;
export const NETLIST_EXTENSIONS = ['cir', 'sp', 'spi', 'spice', 'net', 'ckt', 'sub', 'subckt', 'lib', 'mod'];
const SNIFFED_BYTES = 2 ** 16;

/** By its extension, or by a card that only a netlist has near its start or its end. */
export function isNetlist({ path, bytes }: NetlistFile): boolean {
  if (NETLIST_EXTENSIONS.some((extension) => path.toLowerCase().endsWith(`.${extension}`))) return true;
  const tail = Math.max(0, bytes.length - SNIFFED_BYTES) & ~1;
  return [bytes.subarray(0, SNIFFED_BYTES), bytes.subarray(tail)].some((part) => hasCards(decodeText(part)));
}

export function hasCards(text: string): boolean {
  return /^[ \t]*\.(end|ends|subckt|model|tran|ac|op|print|include)(\s|$)/im.test(text);
}

export function readNetlist(file: NetlistFile, read: ReadInclude, subckt?: string): Netlist {
  const warnings = new Set<string>();
  const { title, cards } = readCards(file, read, warnings);
  const body = definitionsOf(cards, warnings);
  const subcircuit = chosenSubcircuit(file.path, body, subckt?.toLowerCase());
  const circuit = emptyCircuit(subcircuit?.pins ?? [], RESERVED, warnings);
  const globals = {
    circuit,
    nodes: globalNodes(body),
    options: { ...DEFAULT_OPTIONS },
    spent: { elements: 0, characters: 0 },
  };
  const top: Scope = { globals, body, path: '', pins: new Map(), values: new Map(), copies: 1 };
  const analyses = readCommands(top);
  flatten(subcircuit ? scopeOf(subcircuit, top) : top);
  return { path: file.path, title, circuit, analyses, duration: top.globals.transient?.stop, subcircuit };
}

function scopeOf(subcircuit: Subcircuit, top: Scope): Scope {
  const { card, pins } = subcircuit;
  if (pins.length === 0 || pins.includes(GROUND)) refuse(card, 'needs pins, and none may be called 0. Name them.');
  const params = [...fieldsOf(card).options.keys()];
  if (params.length > 0)
    warn(
      { scope: top, card },
      `is imported at the defaults of ${params.map(quoted).join(', ')}, which the reduced one keeps.`,
    );
  return { ...top, body: subcircuit, caller: top, pins: new Map(pins.map((pin) => [pin, pin])), values: new Map() };
}

/** Without a name, and without a circuit in the file, it is the one subcircuit that no other uses. */
function chosenSubcircuit(path: string, { subcircuits, elements }: Body, name?: string): Subcircuit | undefined {
  if (name === undefined && elements.length > 0) return undefined;
  if (subcircuits.size === 0) {
    if (name !== undefined) throw new FormatError(`${path} has no .subckt. Import it as a whole circuit.`);
    throw new FormatError(`${path} has no element and no .subckt. Check that it is a netlist.`);
  }
  const all = [...subcircuits.values()];
  const instances = all.flatMap((each) => each.elements).filter((card) => card.name.startsWith('x'));
  const used = new Set(instances.map((card) => fieldsOf(card).words.at(-1)));
  const fitting = all.filter((each) => (name === undefined ? !used.has(each.name) : each.name === name));
  if (fitting.length === 1) return fitting[0];
  const cause = name === undefined ? 'several subcircuits, and no circuit of its own' : `no subcircuit ${quoted(name)}`;
  throw new OpenChoice(`${path} has ${cause}.`, 'subckt', [...subcircuits.keys()]);
}
