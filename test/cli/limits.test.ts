import { spawnSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { built } from './support';

const SECONDS = 30;
const JOB_BYTES = 3e8;
const PROCESS_KILOBYTES = 1_500_000;

/** The diagnostics of `moments`, from a process that is killed if it takes long or, on Linux, much memory. */
function capped(text) {
  const script = `const text = require('node:fs').readFileSync(0, 'utf8');
    const { diagnostics } = require(process.argv[1]).moments(text, { memory: ${JOB_BYTES} });
    console.log(JSON.stringify(diagnostics));`;
  const node = [process.execPath, '--max-old-space-size=700', '-e', script, built('library')];
  const cap = process.platform === 'linux' ? ['sh', '-c', `ulimit -d ${PROCESS_KILOBYTES} && exec "$@"`, 'sh'] : [];
  const [command, ...args] = [...cap, ...node];
  const { status, stdout, stderr } = spawnSync(command, args, {
    input: text,
    encoding: 'utf8',
    timeout: 1000 * SECONDS,
  });
  expect(status, stderr).toBe(0);
  return JSON.parse(stdout);
}

const lines = (count, line) => Array.from({ length: count }, (_, k) => line(k)).join('\n');
const model = (size, rates = "x' = u - x") => `model M { states x[${size}]; inputs u; outputs y; y = x[1]; ${rates} }`;
const reduction = (frequencies, settings, subject = model(2)) =>
  `${subject}\ngenerator G { frequencies = ${frequencies} }\nreduce R { ${settings} }`;
const distinct = (count) => `sum(i*unit(${count}, i) for i in 1..${count})`;
/** Couplings with no locality, whose factors fill up in any ordering. */
const TANGLE = "x[i]' = u - 9*x[i] + sum(x[mod(k*i^2 + 7^k*i, 49999) + 1] for k in 1..4) for i in 1..5e4";
const simulation = (input) => `${model(2)}\nsimulate S { input = ${input}; duration = 100 }`;

test.each([
  ['characters', '16 million', `# ${'a'.repeat(16e6)}`],
  ['tokens', '4 million', `param a = [${'1 '.repeat(4.1e6)}]`],
  ['nesting', '200', `param a = ${'('.repeat(1e5)}1${')'.repeat(1e5)}`],
  ['the length of a name', '255', `param ${'a'.repeat(300)} = 1`],
  ['problems', 'more than 100', lines(5000, (k) => `param a${k} = 1/0`)],
  ['a chain of definitions', '600 deep', `${lines(2000, (k) => `param a${k} = a${k + 1}`)}\nparam a2000 = 1`],
  [
    'expanded calls',
    '4,000,000',
    `${lines(60, (k) => `function f${k}(z) = f${k + 1}(z) + f${k + 1}(z)`)}\nfunction f60(z) = z\nparam a = f0(1)`,
  ],
  ['states', '20,000,000', model('1e5, 1e5')],
  ['the memory of states', '0.3 GB are available', model(1e7)],
  ['inputs', '2,000', 'model M { inputs u[1e6]; outputs y; y = 0 }'],
  ['a dense matrix', '60,000,000', 'param a = eye(1e5) + 1'],
  ['a Kronecker product', '60,000,000', 'param a = kron(eye(1e5), eye(1e5))'],
  ['a loop', '60,000,000', 'param a = sum(1 for i in 1..1e15)'],
  ['nested loops', '60,000,000', 'param a = sum(1 for i in 1..1e5, j in 1..1e5)'],
  ['an inverse', '3,000,000,000', 'param a = eye(5000)^-1'],
  ['many params', 'are available', lines(50, (k) => `param a${k} = ones(3000)`)],
  ['many operands', 'are available', `param a = [${'ones(3000) '.repeat(50)}]`],
  ['nested operands', 'are available', `param a = ${'ones(3000) + ('.repeat(50)}1${')'.repeat(50)}`],
  ['a row of sparse blocks', '60,000,000', `param a = [${'zeros(1, 2e7) '.repeat(100)}]`],
  ['ragged sums', 'are available', model(1e5, "x[i]' = u - sum(x[1..i]) for i in 1..1e5")],
  ['an outer product', '60,000,000', reduction(1, '', model(3e4, "x' = u - (ones(3e4, 1)*ones(1, 3e4))*x"))],
  ['degree', 'limit of 12', reduction(1, 'degree = 1000')],
  ['monomials', '6,000', reduction(distinct(20), 'degree = 6')],
  ['frequencies', '200', reduction('ones(1, 2e7)', '')],
  ['generator states', '200', reduction(distinct(150), '')],
  ['order', '200', reduction(1, 'order = 1e6')],
  ['poles', '200', reduction(1, 'poles = -ones(1, 1e7)')],
  ['the memory of the moments', 'are available', reduction(distinct(5), 'degree = 5', model(1e5, "x' = u - x - x.^3"))],
  ['a factorisation', 'factorisation of about', reduction(1, '', model(5e4, TANGLE))],
  ['a factorisation for an operating point', 'factorisation of about', model(5e4, `${TANGLE}; around u = 1`)],
  ['samples of an input', '25,600', simulation('sin(1e4*t)')],
  ['jumps of an input', '2,000 jumps', simulation('floor(1e3*t)')],
])('%s', (_, words, text) => {
  const refusal = capped(text).find(({ code }) => code === 'limit');
  expect(refusal).toMatchObject({ severity: 'error' });
  expect(refusal.message).toContain(words);
});
