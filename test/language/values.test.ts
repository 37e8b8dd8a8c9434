import { expect, test } from 'vitest';
import { analyse } from '../../src/workbench';
import { expectNear } from './support';

const TOP = `param A = [1 2; 3 4]; param W = [1 2 3; 4 5 6]; param c = [1; 2; 3]; param r = [4 5 6]
param T = tridiag(3, 1, -2, 3); function twice(z) = 2*z; function both(a, b) = twice(a) - b`;

/** Each expression beside what MATLAB gives for it, as rows of numbers. */
const CASES = `
-2^2 → -4
2^3^2 → 64
2^-1 → 0.5
-2^-2 → -0.25
8/4/2 → 1
8/4*2 → 4
1 - 2 - 3 → -4
2*-3 → -6
(-8)^2 → 64
0^0 → 1
[1 -2] → 1 -2
[1 - 2] → -1
[1 , -2 + 3 ; 4 +5] → 1 1; 4 5
[c' ; r] → 1 2 3; 4 5 6
[c c]' → 1 2 3; 1 2 3
[A, [5; 6]; r] → 1 2 5; 3 4 6; 4 5 6
[[], 1, zeros(0, 1)] → 1
[eye(2), [5; 6]; r] → 1 0 5; 0 1 6; 4 5 6
A*A → 7 10; 15 22
A.*A → 1 4; 9 16
A^0 → 1 0; 0 1
A^5 → 1069 1558; 2337 3406
A^-1 → -2 1; 1.5 -0.5
A^-2 → 5.5 -2.5; -3.75 1.75
A.^2' → 1 9; 4 16
A'^2 → 7 15; 10 22
2.^A → 2 4; 8 16
12./A → 12 6; 4 3
A/2 + 1 → 1.5 2; 2.5 3
r*c → 32
c*r*c → 32; 64; 96
c*r*2 → 8 10 12; 16 20 24; 24 30 36
c*r*T*c → 22; 44; 66
r*c*c → 32; 64; 96
T → -2 3 0; 1 -2 3; 0 1 -2
T' + 1 → -1 2 1; 4 -1 2; 1 4 -1
T*T → 7 -12 9; -4 10 -12; 1 -4 7
T.^2 → 4 9 0; 1 4 9; 0 1 4
T.^0 → 1 1 1; 1 1 1; 1 1 1
T.*(c*r) → -8 15 0; 8 -20 36; 0 15 -36
T/(unit(3, 1)'*c + 1) → -1 1.5 0; 0.5 -1 1.5; 0 0.5 -1
cos(zeros(1, 2)) → 1 1
W[4] → 5
W[2, 1] → 4
W[:, 2] → 2; 5
W[2, 2..3] → 5 6
W[:] → 1; 4; 2; 5; 3; 6
r[2..3] → 5 6
r[:] → 4; 5; 6
c[[3 1]] → 3; 1
W[[1 4]] → 1 5
W[[2 1], [3 3]] → 6 6; 3 3
T[2..3, [3 1]] → 3 1; -2 0
T[2, [1 1]] → 1 1
T[4] → 3
c[0.1*30] → 3
sum(c[3..2]) → 0
sum(W) → 5 7 9
sum(W, 1) → 5 7 9
sum(W, 2) → 6; 15
sum(r, 1) → 4 5 6
sum(sum(T)) → 2
sum(zeros(0, 2)) → 0 0
sum(i*j for i in 1..3, j in 1..i) → 25
sum(sum(c[j] for j in i..3) for i in 1..3) → 14
sum(sum(c[1..i]) for i in 0..3) → 10
sum(W[:, i]*i for i in 1..3) → 14; 32
sum(i*unit(3, i) for i in 1..3) → 1; 2; 3
sum([i 1; 0 i]*[1; i] for i in 1..2) → 6; 5
sum(A^i for i in 0..2) → 9 12; 18 27
sum((i*A)^-1 for i in 1..2) → -3 1.5; 2.25 -0.75
sum(i*A*[1; i] for i in 1..2) → 13; 29
sum(rot(i)' for i in 1..2) → 0 -3; 3 0
sum(max([i 2]) for i in 1..3) → 7
sum(1 for i in -2..2) → 5
sum(i for i in 2..1) → 0
both(c, twice(1)) → 0; 2; 4
zeros(size(W)) → 0 0 0; 0 0 0
ones(2) → 1 1; 1 1
diag(r) → 4 0 0; 0 5 0; 0 0 6
diag(W) → 1; 5
diag([7 8], 1) → 0 7 0; 0 0 8; 0 0 0
diag(7, -1) → 0 0; 7 0
diag(W, 1) → 2; 6
diag(T, -1) → 1; 1
blkdiag(1, r, [7; 8]) → 1 0 0 0 0; 0 4 5 6 0; 0 0 0 0 7; 0 0 0 0 8
blkdiag([], 0, 2) → 0 0; 0 2
kron(A, [1 -1]) → 1 -1 2 -2; 3 -3 4 -4
tridiag(3, [1 2], c, [7; 8]) → 1 7 0; 1 2 8; 0 2 3
tridiag(1, 1, 2, 3) → 2
rot(2) → 0 2; -2 0
[size(W), size(W, 2), size(W, 3), length(W), length([])] → 2 3 3 1 3 0
[abs(-2), sign(-3), sign(0), step(0), step(-1)] → 2 -1 0 1 0
[floor(-1.5), ceil(-1.5), round(-1.5), round(2.5)] → -2 -1 -2 3
[mod(-1, 3), mod(1, -3), mod(5, 0), mod(5.5, 2)] → 2 -2 5 1.5
mod(0.3, 0.1) → 0
[min(r), max(c), min(r, 5), max(-1, 2)] → 4 3 4 5 5 2
max(T, 1) → 1 3 1; 1 1 3; 1 1 1
[exp(log(2)), sqrt(9), sin(pi/6), cos(pi), tan(atan(3))] → 2 3 0.5 -1 3
[cosh(log(2)), sinh(log(2)), tanh(log(2))] → 1.25 0.75 0.6
${Array.from({ length: 100 }, (_, k) => k + 1).reduce((sum, k) => `${sum} ${k % 2 ? '+' : '-'} ${k}`)} → -50
`;

const rowsOf = (text) => text.split(';').map((row) => row.trim().split(' ').map(Number));

test.each(
  CASES.trim()
    .split('\n')
    .map((line) => line.split(' → ')),
)('%s', (expression, wanted) => {
  const { problems, values } = analyse({ text: `param value = ${expression}\n${TOP}` }, {}, () => {});
  expect(problems).toEqual([]);
  const { rows, cols, entries } = values.find(({ range }) => range.start === 'param '.length);
  expect([rows, cols]).toEqual([rowsOf(wanted).length, rowsOf(wanted)[0].length]);
  expectNear(entries, rowsOf(wanted), 1e-14);
});
