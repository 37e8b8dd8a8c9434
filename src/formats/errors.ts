/** A file that cannot be read or written. The message is for the user: the place, the cause and a way out. */
export class FormatError extends Error {
  override readonly name = 'FormatError';
}

export function damaged(cause: string): FormatError {
  return new FormatError(`${cause}, so the file is truncated or damaged. Copy or save it again.`);
}

export function messageOf(failure: unknown): string {
  return failure instanceof Error ? failure.message : String(failure);
}

/** Runs `read`, and puts `place` before the message of its failure. */
export function within<T>(place: string, read: () => T): T {
  try {
    return read();
  } catch (error) {
    if (error instanceof FormatError) throw new FormatError(`${place}: ${error.message}`);
    if (error instanceof RangeError && /allocation failed/i.test(error.message)) {
      throw new FormatError(`${place}: there is not enough memory to read it. Save the matrix as sparse.`);
    }
    throw error;
  }
}

const QUOTED_LENGTH = 60;

/** Text from a file as a message shows it: in quotes, on one line, and short. */
export function quoted(text: string): string {
  const shown = text.slice(0, QUOTED_LENGTH).replace(/[\p{C}\p{Zl}\p{Zp}]/gu, ' ');
  return `"${shown}${text.length > QUOTED_LENGTH ? '…' : ''}"`;
}
