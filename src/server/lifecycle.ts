import { type Connection, ErrorCodes, Message, type MessageStrategy, ResponseError } from 'vscode-languageserver';

/** A request that comes at the wrong time is handled under this name. */
const REFUSED = 'mmr/refused';

interface Refusal {
  readonly code: number;
  readonly message: string;
}

/** Before `initialize` and after `shutdown`, requests get the protocol's errors, and all notifications but `exit` are dropped. */
export function lifecycle(): MessageStrategy {
  let phase: 'new' | 'serving' | 'shut down' = 'new';
  const refusalOf = (method: string): Refusal | undefined => {
    if (phase === 'shut down') return { code: ErrorCodes.InvalidRequest, message: 'The server has been shut down.' };
    if (phase === 'serving' && method === 'initialize')
      return { code: ErrorCodes.InvalidRequest, message: 'The server is initialized already.' };
    if (phase === 'new' && method !== 'initialize')
      return { code: ErrorCodes.ServerNotInitialized, message: 'Send `initialize` first.' };
    return undefined;
  };
  return {
    handleMessage(message, next) {
      if (Message.isNotification(message) && phase !== 'serving' && message.method !== 'exit') return;
      if (!Message.isRequest(message)) return next(message);
      const refusal = refusalOf(message.method);
      const request = refusal ? { ...message, method: REFUSED, params: refusal } : message;
      if (request.method === 'initialize') phase = 'serving';
      if (request.method === 'shutdown') phase = 'shut down';
      return next(request);
    },
  };
}

export function answerRefusals(connection: Connection): void {
  connection.onRequest(REFUSED, ({ code, message }: Refusal) => new ResponseError(code, message));
}
