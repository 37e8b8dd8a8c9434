import { commentLines } from './layout';
import * as solvers from './solvers';

/** `p` ends the lists of arguments, and `nominal` gives it its default. */
export function matlabStep(p: string, nominal: string): string {
  return `function x = mmr_step(model, x, u, h${p})
${commentLines('%', [solvers.STEP_NOTE]).join('\n')}${nominal}
  x = reshape(x, size(model.x0));
  done = 0 + (h == 0 || isempty(x));
  part = 1;
  for tries = 1:${solvers.STEP_TRIES}
    if done >= 1
      return
    end
    part = min(part, 1 - done);
    [moved, estimate] = mmr_rosenbrock(model, x, u, part * h${p});
    if estimate <= ${solvers.STEP_TOLERANCE}
      x = moved;
      done = done + part;
      part = part * (1 + (estimate < ${solvers.STEP_TOLERANCE} / 10));
    else
      part = part / 2;
    end
  end
  error('${solvers.STEP_FAILURE}');
end

function [moved, estimate] = mmr_rosenbrock(model, x, u, h${p})
  [f, J] = mmr_rate(model, x, u${p});
  [L, U] = lu(eye(numel(x)) * (2 / h) - J);
  k1 = U \\ (L \\ f);
  k2 = U \\ (L \\ (f + 4 * k1 / h));
  k3 = U \\ (L \\ (mmr_rate(model, x + 2 * k1, u${p}) + (k1 - k2) / h));
  k4 = U \\ (L \\ (mmr_rate(model, x + 2 * k1 + k3, u${p}) + (k1 - k2 - 8 / 3 * k3) / h));
  moved = x + 2 * k1 + k3 + k4;
  estimate = mmr_size(model, k4, x);
end

function relative = mmr_size(model, change, x)
% A complex change comes from outside the domain of a function.
  relative = inf;
  if isreal(change) && all(isfinite(change))
    relative = norm(change ./ (model.scale + abs(x)), inf);
  end
end`;
}

export function matlabRest(nominal: string): string {
  return `function x = mmr_rest(model, p)
% The state at rest for the input u0, followed from p0 to p by Newton's method.${nominal}
  way = reshape(p, size(model.p0)) - model.p0;
  x = model.x0;
  done = 0 + (all(way == 0) || isempty(x));
  part = 1;
  while done < 1
    part = min(part, 1 - done);
    [found, converged] = mmr_newton(model, x, model.p0 + (done + part) * way);
    if converged
      x = found;
      done = done + part;
      part = 2 * part;
    elseif part > ${solvers.LEAST_PROGRESS}
      part = part / 2;
    else
      error('${solvers.REST_FAILURE}');
    end
  end
end

function [x, converged] = mmr_newton(model, x, p)
  converged = false;
  last = inf;
  for iteration = 1:${solvers.NEWTON_ITERATIONS}
    [f, J] = mmr_rate(model, x, model.u0, p);
    if ~(rcond(J) > 0)
      return
    end
    change = J \\ f;
    current = mmr_size(model, change, 0);
    if current >= last
      return
    end
    x = x - change;
    last = current;
    converged = mmr_size(model, change, x) <= ${solvers.NEWTON_TOLERANCE};
    if converged
      return
    end
  end
end`;
}
