/** The syntax tree. Parsing always yields one: what could not be read is an `invalid` expression or is left out. */

/** Offsets into the text, in UTF-16 code units; `end` is exclusive. */
export interface Range {
  readonly start: number;
  readonly end: number;
}

/** From the start of one to the end of another. Of a token, it keeps only the place. */
export function rangeOf(first: Range, last: Range = first): Range {
  return { start: first.start, end: last.end };
}

export function contains(outer: Range, inner: Range): boolean {
  return outer.start <= inner.start && inner.end <= outer.end;
}

export interface Name {
  readonly kind: 'name';
  /** In Unicode's form NFKC, so that a ligature or an italic letter from a PDF is the plain name. */
  readonly text: string;
  readonly range: Range;
}

export type Operator = '+' | '-' | '*' | '/' | '\\' | '^' | '.*' | './' | '.^';

export interface Link {
  readonly operator: Operator;
  readonly operatorRange: Range;
  readonly operand: Expression;
}

/** `i in from..to`, or `i in from:step:to` */
export interface Loop {
  readonly variable: Name;
  readonly from: Expression;
  readonly step?: Expression;
  readonly to: Expression;
  readonly range: Range;
}

/** `from..to`, `from:step:to`, or a lone `:` (both ends absent) for the whole extent. */
export interface Slice {
  readonly kind: 'slice';
  readonly from?: Expression;
  readonly step?: Expression;
  readonly to?: Expression;
  readonly range: Range;
}

/** Parentheses make no node: they only widen the range of what they hold, unless that is a name. */
export type Expression =
  | Name
  | { readonly kind: 'number'; readonly value: number; readonly imaginary: boolean; readonly range: Range }
  | { readonly kind: 'string'; readonly value: string; readonly range: Range }
  | { readonly kind: 'negation'; readonly operand: Expression; readonly range: Range }
  /** Operators of one precedence, applied from the left. A sum of any length is one level deep. */
  | { readonly kind: 'chain'; readonly first: Expression; readonly links: readonly Link[]; readonly range: Range }
  /** A transpose, or a derivative. `(x)'` and the dotted `x.'` are not bare. */
  | {
      readonly kind: 'prime';
      readonly operand: Expression;
      readonly bare: boolean;
      readonly dotted: boolean;
      readonly range: Range;
    }
  | {
      readonly kind: 'index';
      readonly target: Expression;
      readonly indices: readonly (Expression | Slice)[];
      readonly brackets: Range;
      readonly range: Range;
    }
  | {
      readonly kind: 'call';
      readonly callee: Name;
      readonly args: readonly Expression[];
      readonly brackets: Range;
      readonly range: Range;
    }
  /** `from:to` or `from:step:to`, as a value. */
  | {
      readonly kind: 'sequence';
      readonly from: Expression;
      readonly step?: Expression;
      readonly to: Expression;
      readonly range: Range;
    }
  /** `sum(term for i in 1..N, j in 1..i)` */
  | { readonly kind: 'sum'; readonly term: Expression; readonly loops: readonly Loop[]; readonly range: Range }
  | { readonly kind: 'matrix'; readonly rows: readonly (readonly Expression[])[]; readonly range: Range }
  | { readonly kind: 'invalid'; readonly range: Range };

export type ExpressionOf<Kind extends Expression['kind']> = Extract<Expression, { kind: Kind }>;

/** `x`, `x[N]` or `T[N, M]` after `states`, `inputs` or `outputs`. */
export interface Signal {
  readonly name: Name;
  readonly extents: readonly Expression[];
  /** What follows the `in` of an input. It is no part of `range`. */
  readonly limits?: Expression;
  readonly range: Range;
}

export interface Assignment {
  readonly left: Expression;
  readonly right: Expression;
  readonly range: Range;
}

export type Statement =
  | {
      readonly kind: 'param' | 'let';
      readonly name: Name;
      readonly value: Expression;
      /** What follows the `in` of a param. */
      readonly limits?: Expression;
      readonly range: Range;
    }
  | {
      readonly kind: 'function';
      readonly name: Name;
      readonly parameters: readonly Name[];
      readonly body: Expression;
      readonly range: Range;
    }
  | { readonly kind: 'states' | 'inputs' | 'outputs'; readonly signals: readonly Signal[]; readonly range: Range }
  /** An equation or a setting: the block decides which. */
  | ({ readonly kind: 'assignment'; readonly loops: readonly Loop[] } & Assignment)
  | { readonly kind: 'around' | 'initial'; readonly assignments: readonly Assignment[]; readonly range: Range }
  | { readonly kind: 'run'; readonly file: ExpressionOf<'string'>; readonly from: Expression; readonly range: Range };

export type StatementOf<Kind extends Statement['kind']> = Statement & { kind: Kind };

export type BlockKind = 'model' | 'generator' | 'moments' | 'simulate' | 'reduce';

export interface Block {
  readonly kind: BlockKind;
  /** Where the file gives none it is made up, and has the range of the block's keyword. */
  readonly name: Name;
  readonly statements: readonly Statement[];
  /** It holds a syntax error, so a statement may be missing from it. */
  readonly damaged: boolean;
  readonly range: Range;
}

export interface SourceFile {
  /** The text, from which quick fixes quote. */
  readonly source: string;
  /** The `param` and `function` statements outside blocks. */
  readonly definitions: readonly StatementOf<'param' | 'function'>[];
  readonly blocks: readonly Block[];
  readonly comments: readonly Range[];
}
