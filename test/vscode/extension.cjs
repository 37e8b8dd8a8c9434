/* global describe, it, afterEach */
const assert = require('node:assert/strict');
const { once } = require('node:events');
const fs = require('node:fs');
const { setTimeout: sleep } = require('node:timers/promises');
const vscode = require('vscode');

const { executeCommand } = vscode.commands;
const file = (name) => vscode.Uri.joinPath(vscode.workspace.workspaceFolders[0].uri, name);
const open = async (name) => (await vscode.window.showTextDocument(file(name))).document;
const reduce = (uri, name) => executeCommand('mmr.reduce', uri.toString(), name);
const codes = (uri) => vscode.languages.getDiagnostics(uri).map(({ code }) => code.value ?? code);
const panels = () =>
  vscode.window.tabGroups.all
    .flatMap(({ tabs }) => tabs)
    .filter(({ input }) => input instanceof vscode.TabInputWebview);

async function eventually(read) {
  for (const deadline = Date.now() + 45_000; Date.now() < deadline; await sleep(50)) {
    const value = await read();
    if (value) return value;
  }
  assert.fail(`Never true: ${read}`);
}

/** A reduction that takes long, and the thread that it runs on. */
async function startSlowRun() {
  const started = once(process, 'worker');
  const run = reduce(file('slow.mmr'));
  const [worker] = await started;
  return { run, worker, exited: once(worker, 'exit') };
}

describe('in the extension host', () => {
  afterEach(async () => {
    await executeCommand('workbench.action.closeAllEditors');
    await eventually(() => panels().length === 0);
  });

  it('reduces the paper’s ladder in one panel beside the file, which keeps the focus', async () => {
    const document = await open('paper-ladder.mmr');
    for (const [name, order] of Object.entries({ MethodOne: 4, MethodTwo: 2 })) {
      const { reductions } = await reduce(document.uri, name);
      assert.deepEqual(
        reductions.map((entry) => [entry.name, entry.order, entry.verdict.matched]),
        [[name, order, true]],
      );
    }
    assert.deepEqual(
      panels().map(({ label, group }) => [label, group.viewColumn]),
      [['Reduced: paper-ladder.mmr', 2]],
    );
    assert.equal(vscode.window.activeTextEditor.document, document);
  });

  it('reduces the text in the editor, not the file on disk', async () => {
    const document = await open('edited.MMR');
    await vscode.window.activeTextEditor.edit((edit) => edit.replace(document.lineAt(0).range, 'param a = -5'));
    const [{ moments, generator }] = (await executeCommand('mmr.reduce')).reductions;
    // The gain of 1/(s + 5) at 1 rad/s.
    const gain = Math.hypot(...moments.original[1][0]) / Math.hypot(...generator.U[1][0]);
    assert.ok(Math.abs(gain - 1 / Math.sqrt(26)) < 1e-12, `gain ${gain}`);
    await executeCommand('workbench.action.files.revert');
  });

  it('reduces from the code lens', async () => {
    const { uri } = await open('paper-ladder.mmr');
    const lens = await eventually(async () => (await executeCommand('vscode.executeCodeLensProvider', uri, 9))[1]);
    const { reductions } = await executeCommand(lens.command.command, ...lens.command.arguments);
    assert.deepEqual(
      reductions.map(({ name }) => name),
      ['MethodTwo'],
    );
  });

  it('checks a model again when its data file appears', async () => {
    const { uri } = await open('awaiting.mmr');
    await eventually(() => codes(uri).includes('data-file'));
    fs.writeFileSync(file('later.csv').fsPath, '-2\n');
    await eventually(() => !codes(uri).includes('data-file'));
  });

  it('watches a data file outside the workspace too', async () => {
    const { uri } = await open('distant.mmr');
    await eventually(() => codes(uri).includes('data-file'));
    // The watcher starts a moment after the diagnostic.
    await eventually(() => {
      fs.writeFileSync(file('../distant.csv').fsPath, '-2\n');
      return sleep(500).then(() => !codes(uri).includes('data-file'));
    });
  });

  it('lists a missed tolerance in Problems, where it follows a comment and ends with a change', async () => {
    const { uri } = await open('missed.mmr');
    const lineOfMiss = () =>
      vscode.languages.getDiagnostics(uri).find(({ code }) => code.value === 'tolerance-missed')?.range.start.line;
    const prepend = (text) =>
      vscode.window.activeTextEditor.edit((edit) => edit.insert(new vscode.Position(0, 0), text));
    await reduce(uri);
    assert.equal(lineOfMiss(), 6);
    await prepend('# A rod.\n');
    await eventually(() => lineOfMiss() === 7);
    await prepend('param k = 1\n');
    await eventually(() => lineOfMiss() === undefined);
    await executeCommand('workbench.action.files.revert');
  });

  const interruptions = {
    'it is cancelled': () => executeCommand('mmr.cancel'),
    'the panel is closed': async () => vscode.window.tabGroups.close(await eventually(() => panels()[0])),
    'another run starts': () => reduce(file('small.mmr')),
    'its worker dies': (worker) => worker.terminate(),
  };
  for (const [cause, interrupt] of Object.entries(interruptions)) {
    it(`ends a run with no result when ${cause}, and runs the next`, async () => {
      const { run, worker, exited } = await startSlowRun();
      await interrupt(worker);
      assert.equal(await run, undefined);
      await exited;
      assert.equal((await reduce(file('small.mmr'))).reductions[0].verdict.matched, true);
    });
  }

  it('starts another language server when the first dies', async () => {
    const isOurs = ({ spawnargs }) => spawnargs?.some((argument) => /dist.server\.js$/.test(argument));
    const server = process._getActiveHandles().find(isOurs);
    server.kill('SIGKILL');
    await once(server, 'exit');
    const { uri } = await open('misspelt.mmr');
    await eventually(() => codes(uri).includes('call-index'));
  });
});
