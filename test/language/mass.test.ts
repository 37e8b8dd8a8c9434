import { test } from 'vitest';
import { expectNear, momentsOf } from './support';

test.each([
  ["(2 + x).*x' = f", "x' = f./(2 + x)"],
  ["diag(exp(x))*x' = f", "x' = f.*exp(-x)"],
  ["let c = 3 + u; c*x' + x.^2.*x' = f", "x' = f./(3 + u + x.^2)"],
  ["function c(z) = 1/sqrt(1 - z/4); c(x[i])*x[i]' = f[i] for i in 1..2", "x' = f.*sqrt(1 - x/4)"],
  ["[cos(x[2])*x[1]'; 0*x[2]'] = f", "x[1]' = f[1]/cos(x[2]); 0*x[2]' = f[2]"],
  ["[2 + x[2], 0; 0, 3]*x' = f", "x' = f./[2 + x[2]; 3]"],
  ["x'/(2 + x[1]) = f", "x' = (2 + x[1])*f"],
  ["x.*x' = f; around u = 1", "x' = f./x; around u = 1, x = 1"],
])('the mass of %s is that of %s', (written, solved) => {
  const [found, wanted] = [written, solved].map((equation) =>
    momentsOf(`states x[2]; outputs y; let f = [u - x[1] - x[2]^2; x[1] - 2*x[2]]; y = x[2]\n${equation}`),
  );
  expectNear(found, wanted);
});
