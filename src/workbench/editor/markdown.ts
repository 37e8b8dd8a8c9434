/** What Markdown would act on: markup, the start of a list, and the addresses that it turns into links. */
const ACTIVE = /[\\`*_[\]<>&|~#$@]|^[-+=]|(?<=^\d+)[.)](?= )|:(?=\/\/)|(?<=www)\./gi;

/** Text that shows as itself, on one line. */
export function literal(text: string): string {
  return text.replace(/\s+/g, ' ').trim().replace(ACTIVE, '\\$&');
}

/** One of our own sentences: what stands between backticks is code, and the rest is literal. */
export function prose(sentence: string): string {
  const parts = sentence
    .replace(/\s+/g, ' ')
    .trim()
    .split(/((?<!`)`[^`]+`(?!`))/);
  return parts.map((part, k) => (k % 2 === 1 ? part : part.replace(ACTIVE, '\\$&'))).join('');
}

/** The fence is longer than any run of backticks in the text, which therefore cannot close it. */
export function codeBlock(text: string): string {
  const longestRun = (text.match(/`+/g) ?? []).reduce((longest, run) => Math.max(longest, run.length), 2);
  const fence = '`'.repeat(longestRun + 1);
  return `${fence}mmr\n${text}\n${fence}`;
}

/** The cells are Markdown already. A hover gives its tables no padding, so an em space parts the columns. */
export function table(header: readonly string[], rows: readonly (readonly string[])[]): string {
  const line = (cells: readonly string[]): string => `| ${cells.join('&emsp; | ')} |`;
  return [line(header), `|${' :-- |'.repeat(header.length)}`, ...rows.map(line)].join('\n');
}

export function paragraphs(...parts: (string | false | undefined)[]): string {
  return parts.filter(Boolean).join('\n\n');
}

/** What the functions above write, for an editor that shows no Markdown. */
export function plainText(markdown: string): string {
  const unmarked = (text: string): string =>
    text
      .replace(/^\|( :-- \|)+\n/gm, '')
      .replace(/^\| (.*) \|$/gm, '$1')
      .replace(/\\(.)|(`[^`\n]+`)|\*+|&emsp;/g, (_, escaped?: string, code?: string) => escaped ?? code ?? '');
  // Each fenced block gives two parts: its fence, and its text.
  const parts = markdown.split(/^(`{3,})mmr\n([^]*?)\n\1$/m);
  return parts.map((part, k) => [unmarked(part), '', part][k % 3]).join('');
}
