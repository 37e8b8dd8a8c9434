/** What the cards with a dot say of the circuit's conditions, its inputs and its outputs. */
import { quoted } from '../errors';
import { numberOf, type Scope, warn } from './scope';
import { type Card, refuse } from './syntax/cards';
import type { Body } from './syntax/definitions';
import { fieldsOf, wordsOf } from './syntax/fields';

export interface Analyses {
  /** Each voltage and current that a card asks for, as it is written. */
  readonly probes: { readonly card: Card; readonly text: string }[];
  /** The sources that `.dc` sweeps, with their ranges, and those that `.tf` drives. */
  readonly driven: Map<string, [number, number] | undefined>;
  /** Of `.ac`, in rad/s. */
  band?: [number, number];
}

const OUTPUT_CARDS = ['.print', '.plot', '.save', '.probe', '.tf'];
const OPTION_CARDS = ['.options', '.option', '.opt'];
/** These neither change the circuit nor tell its inputs. */
const WITHOUT_EFFECT = /^\.(op|noise|sens|pz|disto|four|meas|measure|width|title|global|csparam|backanno|sp|pss)$/;
const CHANGING_OPTIONS = ['rshunt', 'cshunt', 'rseries', 'scalm'];
const PROBE = /(?<![\w@])(?:[vi](?:db|[mpri])?\s*\([^()]*\)|[^\s(),]+#branch)/g;

export function globalNodes({ commands }: Body): Set<string> {
  return new Set(commands.flatMap((card) => (card.name === '.global' ? wordsOf(card.text).slice(1) : [])));
}

/** Sets the options and the times of the scope's globals, and gives the rest. */
export function readCommands(scope: Scope): Analyses {
  const analyses: Analyses = { probes: [], driven: new Map() };
  for (const card of scope.body.commands) {
    const site = { scope, card };
    const { name } = card;
    const words = wordsOf(card.text.replaceAll('=', ' ')).slice(1);
    const numberAt = (k: number): number =>
      numberOf(site, words[k] ?? refuse(card, 'lacks a number. Complete the line.'));
    if (OUTPUT_CARDS.includes(name)) {
      for (const [text] of card.text.matchAll(PROBE)) analyses.probes.push({ card, text });
      const source = words.at(-1);
      if (name === '.tf' && source && !analyses.driven.has(source)) analyses.driven.set(source, undefined);
    } else if (OPTION_CARDS.includes(name)) readOptions(scope, card);
    else if (name === '.temp') {
      scope.globals.options.temp = numberAt(0);
      if (words.length > 1) warn(site, 'lists several temperatures, and only the first is taken.');
    } else if (name === '.tran') {
      const [step, stop] = [numberAt(0), numberAt(1)];
      if (!(step > 0 && stop > 0)) refuse(card, 'needs a positive step and end. Raise them.');
      scope.globals.transient = { step, stop };
      if (words.includes('uic')) warn(site, 'has UIC, which is left out: a run starts at the operating point.');
    } else if (name === '.ac') {
      const [low, high] = [2, 3].map((k) => 2 * Math.PI * numberAt(k));
      if (low > 0 && high > low) analyses.band = [low, high];
    } else if (name === '.dc') {
      const ends = [numberAt(1), numberAt(2)];
      analyses.driven.set(words[0], [Math.min(...ends), Math.max(...ends)]);
    } else checkOther(scope, card);
  }
  checkInner(scope, scope.body);
  return analyses;
}

function readOptions(scope: Scope, card: Card): void {
  const { options } = scope.globals;
  for (const [key, text] of fieldsOf(card).options) {
    // A flag may follow a value.
    if (Object.hasOwn(options, key))
      options[key as keyof typeof options] = numberOf({ scope, card }, wordsOf(text)[0] ?? '');
    else if (CHANGING_OPTIONS.includes(key))
      warn(
        { scope, card },
        `has ${quoted(key)}, which is not supported and is left out. The results may differ from a simulator's.`,
      );
  }
}

function checkInner(scope: Scope, { subcircuits }: Body): void {
  for (const subcircuit of subcircuits.values()) {
    for (const card of subcircuit.commands) checkOther(scope, card);
    checkInner(scope, subcircuit);
  }
}

function checkOther(scope: Scope, card: Card): void {
  const { name } = card;
  if (name === '.if') refuse(card, 'is not supported. Keep the branch that holds, and remove the others.');
  if (name === '.ic') warn({ scope, card }, 'is left out: a run starts at the operating point.');
  else if (name === '.nodeset')
    warn({ scope, card }, 'is left out. To choose among operating points, change the guess of `around`.');
  else if (!WITHOUT_EFFECT.test(name)) warn({ scope, card }, 'is not supported here, and is left out.');
}
