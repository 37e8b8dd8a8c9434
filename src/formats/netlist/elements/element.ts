/** What the readers of all elements share: their nodes, their parameters and their models. */
import { quoted } from '../../errors';
import type { Circuit } from '../circuit';
import { nodeOf, numberOf, type Scope, scopeWith, type Site, warn } from '../scope';
import { type Card, refuse } from '../syntax/cards';
import { type Fields, fieldsOf } from '../syntax/fields';

export interface Element extends Site, Fields {
  /** With the path of its instance. */
  readonly name: string;
  readonly circuit: Circuit;
}

export interface Model extends Site, Fields {
  readonly name: string;
  readonly type: string;
}

/** The parameters that a card may have, with their defaults. Undefined is for one whose absence matters. */
type Defaults = Readonly<Record<string, number | undefined>>;
type Parameters<Table extends Defaults> = {
  [Key in keyof Table]: Table[Key] extends number ? number : number | undefined;
};

/** These describe noise, ratings or the maker, and change no voltage. */
const WITHOUT_EFFECT = /^(kf|af|ef|nlev|gdsnoi|noisy|noise|mfg|type|vceo|icrating|iave|vpk|ipk|diss|rth0|\w+_max)$/;

export function elementOf(scope: Scope, card: Card): Element {
  let text = card.text.slice(card.name.length);
  // OFF only guides a simulator's first iteration, and the "=" of a TABLE pairs no name with a value.
  if ('dqm'.includes(card.name[0])) text = text.replace(/\soff(?=\s+\w+\s*=|$)/, '');
  if ('eg'.includes(card.name[0])) text = text.replace(/\s(table|laplace|freq)\s*(\{[^{}]*\})\s*=?/, ' $1 $2 ');
  return { scope, card, name: scope.path + card.name, circuit: scope.globals.circuit, ...fieldsOf(card, text) };
}

/** Takes so many nodes from the front of its words. */
export function takeNodes({ scope, card, words }: Element, count: number): string[] {
  if (words.length < count) refuse(card, `lacks a node: it needs ${count} here. Complete the line.`);
  return words.splice(0, count).map((name) => nodeOf(scope, name));
}

export function takeNumber(element: Element, what: string): number {
  return numberOf(element, element.words.shift() ?? refuse(element.card, `lacks its ${what}. Add it.`));
}

/** The values of a card's parameters. Each other one is warned of. */
export function parametersOf<Table extends Defaults>(
  site: Site & Fields,
  defaults: Table,
  aliases: Readonly<Record<string, keyof Table & string>> = {},
): Parameters<Table> {
  if (site.words.length > 0)
    refuse(site.card, `has ${quoted(site.words[0])} where nothing more is expected. Remove it, or write name=value.`);
  const values: Record<string, number | undefined> = { ...defaults };
  for (const [written, text] of site.options) {
    const key = Object.hasOwn(aliases, written) ? aliases[written] : written;
    if (Object.hasOwn(defaults, key)) values[key] = numberOf(site, text);
    else if (key === 'ic')
      warn(site, 'has an initial condition, which is left out: a run starts at the operating point.');
    else if (!WITHOUT_EFFECT.test(key) && Number(text) !== 0)
      warn(
        site,
        `has the parameter ${quoted(key)}, which is not supported and is left out. The results may differ from a simulator's.`,
      );
  }
  return values as Parameters<Table>;
}

export function checkPositive({ card }: Site, values: Readonly<Record<string, number>>): void {
  const name = Object.keys(values).find((key) => !(values[key] > 0));
  if (name) refuse(card, `needs a positive ${name}, and it is ${values[name]}. Raise it.`);
}

export function hasModel({ scope }: Site, name = ''): boolean {
  return scopeWith(scope, ({ body }) => body.models.has(name)) !== undefined;
}

/** Takes the name of a model of one of these types from the front of its words. */
export function takeModel(element: Element, types: readonly string[]): Model {
  const name = element.words.shift() ?? refuse(element.card, 'lacks its model. Add the name of a .model.');
  const scope = scopeWith(element.scope, ({ body }) => body.models.has(name));
  const card = scope?.body.models.get(name);
  if (!scope || !card)
    refuse(
      element.card,
      `needs the model ${quoted(name)}, which is not defined. Add its .model, include its library, or remove a surplus node.`,
    );
  const { words, options } = fieldsOf(card);
  const [, type = '', ...rest] = words;
  const level = types.includes(type) ? numberOf({ scope, card }, options.get('level') ?? '1') : 1;
  options.delete('level');
  if (!types.includes(type) || level !== 1) {
    const kind = `${quoted(type)}${level === 1 ? '' : ` at level ${level}`}`;
    refuse(
      card,
      `makes ${quoted(name)} a model of type ${kind}, which is not supported. Use ${types.join(' or ')} at level 1.`,
    );
  }
  return { scope, card, name, type, words: rest, options };
}

/** The parameters by which any device has a temperature of its own, and several copies. */
export const INSTANCE = { m: 1, temp: undefined, dtemp: 0 };

export const ZERO_CELSIUS = 273.15;

/** The temperatures of a device and of its model's data, in kelvin. */
export interface Temperatures {
  readonly actual: number;
  readonly nominal: number;
}

export function temperaturesOf(site: Site, own: { temp?: number; dtemp: number }, tnom?: number): Temperatures {
  const { options } = site.scope.globals;
  const [actual, nominal] = [own.temp ?? options.temp + own.dtemp, tnom ?? options.tnom].map(
    (celsius) => celsius + ZERO_CELSIUS,
  );
  checkPositive(site, { 'temperature in kelvin': Math.min(actual, nominal) });
  return { actual, nominal };
}
