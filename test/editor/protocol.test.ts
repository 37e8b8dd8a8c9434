import { once } from 'node:events';
import { expect, onTestFinished, test } from 'vitest';
import { startEditor, startServer } from './client.mjs';

const TEXT = 'param v = [1 2] # a_b *c*\nreduce R { degree = min(v(1), 3) }\ngenerator G { frequencies = 1 }';

test('requests before `initialize` and after `shutdown` get the errors of the protocol', async () => {
  const { child, connection } = startServer();
  const textDocument = { uri: 'untitled:a', languageId: 'mmr', version: 1, text: TEXT };
  const symbols = () => connection.sendRequest('textDocument/documentSymbol', { textDocument });
  const initialize = () => connection.sendRequest('initialize', { processId: null, rootUri: null, capabilities: {} });
  await connection.sendNotification('textDocument/didOpen', { textDocument });
  await expect(symbols()).rejects.toMatchObject({ code: -32002 });
  await expect(connection.sendRequest('shutdown')).rejects.toMatchObject({ code: -32002 });
  await initialize();
  expect(await symbols()).toBeNull();
  await expect(initialize()).rejects.toMatchObject({ code: -32600 });
  await connection.sendRequest('shutdown');
  await expect(symbols()).rejects.toMatchObject({ code: -32600 });
  connection.sendNotification('exit');
  expect(await once(child, 'exit')).toEqual([0, null]);
  connection.dispose();
});

test('an editor gets nothing that it did not claim', async () => {
  const editor = await startEditor({ capabilities: { workspace: { applyEdit: true } } });
  onTestFinished(editor.stop);
  expect(editor.capabilities).toMatchObject({ codeActionProvider: true, renameProvider: true });
  const file = editor.open('untitled:a', TEXT);
  expect((await file.diagnostics())[0]).not.toHaveProperty('codeDescription');

  const { kind, value } = (await file.at('v =', 'hover')).contents;
  expect([kind, ...value.split('\n\n').slice(0, 2)]).toEqual(['plaintext', 'param v = [1 2]', 'a_b *c*']);
  const [signature] = (await file.at('3)', 'signatureHelp')).signatures;
  expect(signature).toMatchObject({
    parameters: [{ label: 'a' }, { label: 'b?' }],
    documentation: { kind: 'plaintext' },
  });

  const symbols = await file.request('documentSymbol');
  expect(symbols[2]).toMatchObject({ name: 'degree', containerName: 'R', location: { uri: 'untitled:a' } });
  const completions = await file.at('3)', 'completion');
  expect(Math.max(...[...symbols, ...completions].map((item) => item.kind))).toBeLessThanOrEqual(18);

  expect(await file.at('v(1)', 'codeAction', { context: { diagnostics: [], only: ['refactor'] } })).toEqual([]);
  const [fix] = await file.at('v(1)', 'codeAction', { context: { diagnostics: [] } });
  const run = () => editor.connection.sendRequest('workspace/executeCommand', fix);
  await run();
  file.edit(`\n${TEXT}`);
  await run();
  expect(editor.asked).toMatchObject([
    {
      method: 'workspace/applyEdit',
      params: { edit: { changes: { 'untitled:a': [{ newText: '[' }, { newText: ']' }] } } },
    },
  ]);
});
