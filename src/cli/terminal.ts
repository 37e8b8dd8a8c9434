export const EXIT = { failure: 1, wrongCall: 2 } as const;

const ERASE_LINE = '\r\x1b[K';

/** Names the stage under way on one line of a terminal, which the next output replaces. */
export function showProgress(stage: string): void {
  if (process.stderr.isTTY)
    process.stderr.write(ERASE_LINE + printable(`${stage}…`).slice(0, (process.stderr.columns || 80) - 1));
}

export function print(text: string, stream: NodeJS.WriteStream = process.stdout): void {
  if (process.stderr.isTTY) process.stderr.write(ERASE_LINE);
  if (text !== '') stream.write(`${printable(text)}\n`);
}

export function printError(message: string): void {
  print(`mmr: ${message}`, process.stderr);
}

/** Text from a file must not be able to steer the terminal. The escapes keep JSON valid. */
function printable(text: string): string {
  return text.replace(/[^\P{Cc}\n]/gu, (control) => `\\u${control.charCodeAt(0).toString(16).padStart(4, '0')}`);
}
