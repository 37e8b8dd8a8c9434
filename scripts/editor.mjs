// Starts a real VS Code, as a remote window with a clean profile, in headless Chromium.
import { execFileSync, spawn } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { launchBrowser } from './browser.mjs';

export const root = path.dirname(import.meta.dirname);
const editorFolder = path.resolve(process.env.MMR_EDITOR ?? path.join(root, '.editor'));

const PATIENCE_MS = 60_000;
const SETTINGS = {
  'telemetry.telemetryLevel': 'off',
  'extensions.autoCheckUpdates': false,
  'extensions.autoUpdate': false,
  'extensions.ignoreRecommendations': true,
  'json.schemaDownload.enable': false,
  'git.enabled': false,
  'workbench.startupEditor': 'none',
  'remote.autoForwardPorts': false,
  'files.autoSave': 'off',
};

// Turns a signal into an exit, at which the server is ended.
for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => process.exit(1));

/** A new folder that is removed when this process ends. */
export function scratchFolder(prefix) {
  const folder = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), prefix)));
  process.once('exit', () => fs.rmSync(folder, { recursive: true, force: true, maxRetries: 5 }));
  return folder;
}

/**
 * @param options.workspace the folder to open
 * @param options.vsix a package to install first
 * @param options.development `extensionDevelopmentPath` and `extensionTestsPath`, to run a suite in place of a package
 * @param options.trust whether Workspace Trust is on, so that the folder opens in Restricted Mode
 * @param options.beforeLoad gets the page before the workbench is in it
 */
export async function launchEditor({ workspace, vsix, development = {}, trust, settings, viewport, beforeLoad }) {
  execFileSync('bash', [path.join(root, 'scripts', 'install-editor.sh'), editorFolder], { stdio: 'inherit' });
  const token = randomUUID();
  const server = await startServer({ vsix, token, trust, settings });
  const browser = await launchBrowser();
  const page = await browser.newPage({ viewport: viewport ?? { width: 1400, height: 900 } });
  page.setDefaultTimeout(PATIENCE_MS);
  await beforeLoad?.(page);

  const host = `127.0.0.1:${server.port}`;
  const remote = (file) => `vscode-remote://${host}${pathToFileURL(file).pathname}`;
  const payload = JSON.stringify(Object.entries(development).map(([key, file]) => [key, remote(file)]));
  await page.goto(`http://${host}/?${new URLSearchParams({ tkn: token, folder: workspace, payload })}`);
  await page.waitForSelector('.monaco-workbench .statusbar');
  return {
    page,
    async close() {
      await browser.close();
      server.stop();
    },
  };
}

async function startServer({ vsix, token, trust, settings }) {
  const home = scratchFolder('mmr-editor-');
  const profile = path.join(home, 'data');
  fs.mkdirSync(path.join(profile, 'User'), { recursive: true });
  fs.writeFileSync(path.join(profile, 'User', 'settings.json'), JSON.stringify({ ...SETTINGS, ...settings }));

  const env = { ...process.env, HOME: home, TMPDIR: home, EXTENSIONS_GALLERY: '{}' };
  const main = [
    path.join(editorFolder, 'out', 'server-main.js'),
    ...['--server-data-dir', home, '--user-data-dir', profile, '--extensions-dir', path.join(home, 'extensions')],
    ...['--telemetry-level', 'off'],
  ];
  if (vsix) execFileSync(process.execPath, [...main, '--install-extension', vsix], { env, stdio: 'pipe' });
  const listen = ['--host', '127.0.0.1', '--port', '0', '--connection-token', token, '--disable-update-check'];
  if (!trust) listen.push('--disable-workspace-trust');
  // Detached, it leads a process group of its own, and its extension hosts end with it.
  const server = spawn(process.execPath, [...main, ...listen], { env, detached: true });
  const stop = () => {
    process.off('exit', stop);
    if (server.exitCode === null && server.signalCode === null) process.kill(-server.pid, 'SIGKILL');
  };
  process.prependListener('exit', stop);

  let log = '';
  const port = await new Promise((resolve, reject) => {
    const read = (chunk) => {
      const found = /listening on (\d+)/.exec((log += chunk));
      if (found) resolve(found[1]);
    };
    server.stdout.on('data', read);
    server.stderr.on('data', read);
    server.once('exit', () => reject(new Error(`The editor's server exited:\n${log}`)));
    setTimeout(() => reject(new Error(`The editor's server did not start:\n${log}`)), PATIENCE_MS).unref();
  });
  return { port, stop };
}
