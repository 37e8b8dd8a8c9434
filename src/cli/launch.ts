// Runs the command line's bundle with the bytecode that the build compiled for it. V8 ignores that of another version.
import { existsSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import { Script } from 'node:vm';

const filename = path.join(__dirname, 'cli.js');
const bytecode = path.join(__dirname, 'cli.cache');
const cachedData = existsSync(bytecode) ? readFileSync(bytecode) : undefined;
const script = new Script(readFileSync(filename, 'utf8'), { filename, cachedData });
const run = script.runInThisContext() as (require: NodeJS.Require, filename: string, dirname: string) => void;
run(createRequire(filename), filename, __dirname);
