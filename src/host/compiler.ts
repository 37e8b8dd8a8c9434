import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import type { Binary } from '../formats/export/fmu';

/** FMI's name for each system, the extension of its shared libraries, and the way to a compiler there. */
const SYSTEMS: Partial<Record<NodeJS.Platform, { name: string; extension: string; advice: string }>> = {
  linux: { name: 'linux', extension: '.so', advice: 'Install gcc or clang' },
  darwin: { name: 'darwin', extension: '.dylib', advice: 'Run `xcode-select --install`' },
  win32: { name: 'win', extension: '.dll', advice: "Install MinGW-w64's gcc and put it on the PATH" },
};
const COMPILERS = ['cc', 'gcc', 'clang'];
const TIMEOUT_MS = 300_000;

/** A shared library for this machine, from the compiler that `CC` names or the first that works; or why there is none. */
export function compileLibrary(source: string): Binary | { problem: string } {
  const system = SYSTEMS[process.platform];
  if (!system) return { problem: `FMI has no binaries for ${process.platform}.` };
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'mmr-fmu-'));
  try {
    const library = `model${system.extension}`;
    fs.writeFileSync(path.join(folder, 'model.c'), source);
    const portable = process.platform === 'win32' ? ['-static'] : ['-fPIC', '-fvisibility=hidden', '-lm'];
    const flags = ['-std=c99', '-O2', '-shared', '-o', library, 'model.c', ...portable];
    let cause = 'no C compiler was found';
    for (const compiler of process.env.CC ? [process.env.CC] : COMPILERS) {
      // As in a makefile, CC may hold options too.
      const [command, ...options] = fs.existsSync(compiler) ? [compiler] : compiler.trim().split(/\s+/);
      const file = /[\\/]/.test(command) ? path.resolve(command) : command;
      const run = spawnSync(file, [...options, ...flags], {
        cwd: folder,
        encoding: 'utf8',
        timeout: TIMEOUT_MS,
        windowsHide: true,
      });
      if (run.status === 0 && fs.existsSync(path.join(folder, library))) {
        const platform = system.name + (process.arch.includes('64') ? '64' : '32');
        return { platform, extension: system.extension, bytes: fs.readFileSync(path.join(folder, library)) };
      }
      if ((run.error as NodeJS.ErrnoException | undefined)?.code === 'ENOENT') continue;
      cause = `${compiler} failed (${run.error?.message ?? (run.stderr.trim().split('\n')[0] || 'without a message')})`;
    }
    return {
      problem: `${cause}. ${system.advice}, or name a compiler in the environment variable CC, and export again.`,
    };
  } finally {
    fs.rmSync(folder, { recursive: true, force: true });
  }
}
