/** The cards of a netlist: its lines without comments, with continuations joined and includes read. */
import { FormatError, messageOf, quoted } from '../../errors';
import { decodeText, linesOf } from '../../text';

/** `path` tells files apart, and names this one in messages. */
export interface NetlistFile {
  readonly path: string;
  readonly bytes: Uint8Array;
}

/** Reads the file that `from` names. Throws an Error whose message is shown to the user. */
export type ReadInclude = (written: string, from: string) => NetlistFile;

export interface Card {
  readonly file: string;
  readonly line: number;
  /** In lower case, with every expression in braces. */
  readonly text: string;
  /** The first word: an element's name, or a keyword with its dot. */
  readonly name: string;
}

export interface Cards {
  readonly title: string;
  readonly cards: Card[];
}

export const LIMITS = {
  /** Of includes, of subcircuits and of definitions. */
  depth: 50,
  includes: 2000,
  /** Of cards, and of elements with the subcircuits expanded. */
  elements: 2e6,
  /** Of all that is read, and of all expressions with their functions expanded. */
  characters: 1e8,
};

interface Reading {
  readonly read: ReadInclude;
  readonly warnings: Set<string>;
  readonly cards: Card[];
  /** The files and sections that are being read. */
  readonly open: string[];
  includes: number;
  characters: number;
}

/** A card with its text as written, since a path keeps its case. */
interface Written extends Card {
  readonly written: string;
}

const LOOKS_LIKE_ELEMENT = /^[rclvi]\w*\s+\w+\s+\w+\s+(dc\s+|ac\s+)?[-+]?\.?\d\S*$/i;

/** A message with its place, and the name of the card. */
export function placed({ file, line, name }: Card, message: string): string {
  return `${file}:${line}: ${quoted(name)} ${message}`;
}

export function refuse(card: Card, message: string): never {
  throw new FormatError(placed(card, message));
}

export function readCards(file: NetlistFile, read: ReadInclude, warnings: Set<string>): Cards {
  const reading: Reading = { read, warnings, cards: [], open: [], includes: 0, characters: 0 };
  const text = decodeText(file.bytes);
  const first = linesOf(text).next().value;
  // A library has no title, and may begin with a definition.
  const hasTitle = first?.number === 1 && !/^\s*\.(?!title)[a-z]/i.test(first.text);
  const title = hasTitle ? first.text.trim() : '';
  if (LOOKS_LIKE_ELEMENT.test(title)) {
    const message =
      'is left out, because SPICE takes the first line for the title. If it is an element, put a title above it.';
    warnings.add(placed(cardOf(file.path, 1, title), message));
  }
  const cards = joinedLines(reading, file.path, text, hasTitle ? 2 : 1);
  const end = cards.findIndex(({ name }) => name === '.end');
  const beyond = end < 0 ? undefined : cards.slice(end).find(({ name }) => name !== '.end');
  if (beyond) warnings.add(placed(beyond, 'and all that follows is left out, because it stands after .end.'));
  reading.open.push(`${file.path}\n`);
  expand(reading, end < 0 ? cards : cards.slice(0, end));
  return { title: title.replace(/^(\*+|\.title)\s*/i, ''), cards: reading.cards };
}

function cardOf(file: string, line: number, written: string): Written {
  const text = written
    .toLowerCase()
    .replace(/[\u2212\u2013]/g, '-')
    .replace(/'([^']*)'/g, '{$1}');
  return { file, line, written, text, name: /^[^\s(,=]*/.exec(text)?.[0] ?? '' };
}

function joinedLines(reading: Reading, file: string, text: string, firstLine: number): Written[] {
  const joined: { line: number; parts: string[] }[] = [];
  let control: Card | undefined;
  let isContinued = false;
  for (const { number, text: whole } of linesOf(text)) {
    const line = whole.split(/;|(?:^|\s)(?:\$(?=\s|$)|\/\/)/, 1)[0].trim();
    if (number < firstLine || line === '' || /^[*$#]/.test(line)) continue;
    if (control) {
      if (/^\.endc\b/i.test(line)) control = undefined;
    } else if (/^\.control\b/i.test(line)) {
      control = cardOf(file, number, line);
      reading.warnings.add(placed(control, 'is never run, so its analyses, plots and changes play no part.'));
    } else {
      const part = line.replace(/^\+|\\\\$/g, '');
      // What continues the title is a part of it.
      if (isContinued || line.startsWith('+')) joined.at(-1)?.parts.push(part);
      else joined.push({ line: number, parts: [part] });
      isContinued = line.endsWith('\\\\');
    }
  }
  if (control) refuse(control, 'is not closed. Add .endc after its last command.');
  return joined.map(({ line, parts }) => cardOf(file, line, parts.join(' ').trim()));
}

function expand(reading: Reading, cards: readonly Written[]): void {
  let skipped: Card | undefined;
  for (const card of cards) {
    const isInclude = card.name === '.include' || card.name === '.inc';
    const [path, section] = isInclude || card.name === '.lib' ? argumentsOf(card) : [];
    if (card.name === '.endl') skipped = undefined;
    else if (skipped || card.name === '.end') continue;
    else if (isInclude) include(reading, card, unquoted(card.written.slice(card.name.length).trim()));
    // With one argument, .lib names a whole file, or else opens a section that only a call can bring in.
    else if (card.name === '.lib' && section === undefined && !/[./\\]/.test(path)) skipped = card;
    else if (card.name === '.lib') include(reading, card, path, section?.toLowerCase());
    else if (reading.cards.push(card) > LIMITS.elements)
      refuse(card, `is past the limit of ${LIMITS.elements} cards. Import a part of the circuit.`);
  }
  if (skipped) refuse(skipped, 'opens a section that is not closed. Add .endl, or name a file and its section.');
}

function argumentsOf(card: Written): string[] {
  const words = card.written.slice(card.name.length).match(/"[^"]*"|'[^']*'|\S+/g);
  return words?.map(unquoted) ?? refuse(card, 'names nothing. Add a path.');
}

function unquoted(text: string): string {
  return text.replace(/^["']|["']$/g, '');
}

function include(reading: Reading, card: Card, path: string, section?: string): void {
  if (reading.open.length > LIMITS.depth || ++reading.includes > LIMITS.includes)
    refuse(card, `is past the limit of ${LIMITS.includes} includes, ${LIMITS.depth} deep. Join some of the files.`);
  let file: NetlistFile;
  try {
    file = reading.read(path, card.file);
  } catch (failure) {
    refuse(card, `fails. ${messageOf(failure)}`);
  }
  if ((reading.characters += file.bytes.length) > LIMITS.characters)
    refuse(card, `is past the limit of ${LIMITS.characters} bytes in all includes. Include only what is used.`);
  const key = `${file.path}\n${section ?? ''}`;
  if (reading.open.includes(key)) refuse(card, `leads back to ${quoted(path)}, which is being read. Remove it.`);
  const cards = joinedLines(reading, file.path, decodeText(file.bytes), 1);
  reading.open.push(key);
  expand(reading, section === undefined ? cards : sectionOf(cards, section, card));
  reading.open.pop();
}

function sectionOf(cards: readonly Written[], section: string, caller: Card): Written[] {
  const start = cards.findIndex(
    (card) => card.name === '.lib' && argumentsOf(card).join('\n').toLowerCase() === section,
  );
  if (start < 0) refuse(caller, `asks for the section ${quoted(section)}, which that file lacks. Check the name.`);
  const end = cards.findIndex(({ name }, k) => k > start && name === '.endl');
  if (end < 0) refuse(cards[start], 'opens a section that is not closed. Add .endl.');
  return cards.slice(start + 1, end);
}
