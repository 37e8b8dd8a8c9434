// Runs the extension-host suite in the editor that is installed from npm.
import fs from 'node:fs';
import path from 'node:path';
import { format } from 'node:util';
import { launchEditor, root, scratchFolder } from '../../scripts/editor.mjs';
import { createWorkspace } from './workspace.mjs';

const TIMEOUT_MS = 300_000;
const NOISE =
  /^(Resolv\w+ connection|Creating a socket|Ignoring fetching|Updating additional|ChatSession|Creation of workbench|\[Service Worker\])/;

// The workbench also reports success when the extension host dies mid-way, so a pass must leave a mark.
const folder = scratchFolder('mmr-suite-');
const [wrapper, mark] = [path.join(folder, 'index.js'), path.join(folder, 'passed')];
fs.writeFileSync(path.join(folder, 'package.json'), '{ "type": "commonjs" }');
fs.writeFileSync(
  wrapper,
  `exports.run = async () => {
    await require(${JSON.stringify(path.join(import.meta.dirname, 'suite.cjs'))}).run();
    require('node:fs').writeFileSync(${JSON.stringify(mark)}, '');
  };`,
);

let finish;
const finished = new Promise((resolve) => (finish = resolve));
setTimeout(() => finish('timeout'), TIMEOUT_MS).unref();
const editor = await launchEditor({
  workspace: createWorkspace(),
  development: { extensionDevelopmentPath: root, extensionTestsPath: wrapper },
  async beforeLoad(page) {
    await page.exposeFunction('codeAutomationExit', finish);
    await page.exposeFunction('codeAutomationLog', (_level, parts) => {
      const line = format(...parts);
      if (!NOISE.test(line)) console.log(line);
    });
  },
});
const status = await finished;
await editor.close();
if (status !== 0 || !fs.existsSync(mark)) {
  console.error(`The extension's tests failed or did not finish. The workbench reported: ${status}`);
  process.exitCode = 1;
}
