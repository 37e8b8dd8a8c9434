// A small editor: it starts the built language server and talks to it over standard I/O.
import { spawn } from 'node:child_process';
import { EventEmitter, on, once } from 'node:events';
import { fileURLToPath } from 'node:url';
import { createMessageConnection, StreamMessageReader, StreamMessageWriter } from 'vscode-languageserver/node';

const SERVER = fileURLToPath(new URL('../../dist/server.js', import.meta.url));

/** The server, before `initialize`. */
export function startServer() {
  const child = spawn(process.execPath, [SERVER, '--stdio'], { stdio: ['pipe', 'pipe', 'inherit'] });
  const connection = createMessageConnection(
    new StreamMessageReader(child.stdout),
    new StreamMessageWriter(child.stdin),
  );
  connection.listen();
  return { child, connection };
}

export async function startEditor(initializeParams = {}) {
  const { child, connection } = startServer();
  const published = new EventEmitter();
  connection.onNotification('textDocument/publishDiagnostics', (params) => published.emit(params.uri, params));
  /** What the server has asked of the editor. */
  const asked = [];
  connection.onRequest((method, params) => {
    asked.push({ method, params });
    return null;
  });
  const { capabilities } = await connection.sendRequest('initialize', {
    processId: process.pid,
    rootUri: null,
    capabilities: {},
    ...initializeParams,
  });
  await connection.sendNotification('initialized', {});

  function open(uri, text) {
    let version = 1;
    connection.sendNotification('textDocument/didOpen', { textDocument: { uri, languageId: 'mmr', version, text } });
    const request = (method, params) =>
      connection.sendRequest(`textDocument/${method}`, { textDocument: { uri }, ...params });
    return {
      request,
      edit(newText) {
        text = newText;
        const textDocument = { uri, version: ++version };
        connection.sendNotification('textDocument/didChange', { textDocument, contentChanges: [{ text }] });
      },
      close: () => connection.sendNotification('textDocument/didClose', { textDocument: { uri } }),
      /** A request with the cursor at the start of the first `needle`. */
      at(needle, method, params) {
        const lines = text.slice(0, text.indexOf(needle)).split('\n');
        const position = { line: lines.length - 1, character: lines.at(-1).length };
        return request(method, { position, range: { start: position, end: position }, ...params });
      },
      /** The next diagnostics of the current text that pass the test. */
      async diagnostics(wanted = () => true) {
        for await (const [params] of on(published, uri)) {
          if ((params.version ?? version) === version && wanted(params.diagnostics)) return params.diagnostics;
        }
      },
    };
  }

  /** Gives the server's exit status. */
  async function stop() {
    await connection.sendRequest('shutdown');
    connection.sendNotification('exit');
    const [status] = await once(child, 'exit');
    connection.dispose();
    return status;
  }

  return {
    open,
    stop,
    asked,
    capabilities,
    connection,
    notify: (method, params) => connection.sendNotification(method, params),
  };
}

export const hasCode = (code) => (diagnostics) => diagnostics.some((diagnostic) => diagnostic.code === code);
