import { createConnection } from 'vscode-languageserver/node';
import { answerRefusals, lifecycle } from './lifecycle';
import { serve } from './serve';

/** The protocol's library reads these from the command line itself. Without one, the server uses standard I/O. */
const TRANSPORT = /^--(stdio|node-ipc|socket|pipe)(=|$)/;

const chosen = process.argv.some((argument) => TRANSPORT.test(argument));
const options = { messageStrategy: lifecycle() };
const connection = chosen ? createConnection(options) : createConnection(process.stdin, process.stdout, options);
answerRefusals(connection);
serve(connection);
