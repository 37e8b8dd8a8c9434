import path from 'node:path';
import { createConnection } from 'vscode-languageserver/node';
import { serve } from './serve';

/** The protocol's library reads these from the command line itself. Without one, the server uses standard I/O. */
const TRANSPORT = /^--(stdio|node-ipc|socket|pipe)(=|$)/;

const chosen = process.argv.some((argument) => TRANSPORT.test(argument));
const connection = chosen ? createConnection() : createConnection(process.stdin, process.stdout);
serve(connection, {
  worker: path.join(__dirname, 'worker.js'),
  manual: path.join(__dirname, '..', 'docs', 'diagnostics.md'),
});
