// Runs the extension-host suite in a desktop VS Code, which it downloads.
import path from 'node:path';
import { runTests } from '@vscode/test-electron';
import { root } from '../../scripts/editor.mjs';
import { createWorkspace } from './workspace.mjs';

await runTests({
  extensionDevelopmentPath: root,
  extensionTestsPath: path.join(import.meta.dirname, 'suite.cjs'),
  launchArgs: [createWorkspace(), '--disable-extensions'],
});
