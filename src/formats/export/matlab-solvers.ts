import { comment, indented } from './layout';
import * as solvers from './solvers';

const UNSOLVED = 'mmr:constraints';

/** Statements after which the function returns, with the results that it has, if the unknowns are not found. */
function attempted(statements: readonly string[], hasUnknowns: boolean, indent: string): string {
  const handler = [`if ~strcmp(failure.identifier, '${UNSOLVED}')`, '  rethrow(failure);', 'end', 'return'];
  const guarded = ['try', indented(statements, '  '), 'catch failure', indented(handler, '  '), 'end'];
  return indented(hasUnknowns ? guarded : statements, indent);
}

/** `p` ends the lists of arguments, and `nominal` gives it its default. */
export function matlabStep(p: string, nominal: string, hasUnknowns: boolean): string {
  const laterStages = [
    `k3 = U \\ (L \\ (mmr_rate(model, x + 2 * k1, u${p}) + (k1 - k2) / h));`,
    `k4 = U \\ (L \\ (mmr_rate(model, x + 2 * k1 + k3, u${p}) + (k1 - k2 - 8 / 3 * k3) / h));`,
  ];
  return `function x = mmr_step(model, x, u, h${p})
${comment('%', [solvers.STEP_NOTE])}${nominal}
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
${hasUnknowns ? '  moved = x;\n  estimate = inf;\n' : ''}  [f, J] = mmr_rate(model, x, u${p});
  [L, U] = lu(eye(numel(x)) * (2 / h) - J);
  k1 = U \\ (L \\ f);
  k2 = U \\ (L \\ (f + 4 * k1 / h));
${attempted(laterStages, hasUnknowns, '  ')}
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

/** It calls `mmr_constraints`. `given` is the expression for the values before the unknowns. */
export function matlabUnknowns(given: string, p: string, nominal: string): string {
  return `function z = mmr_unknowns(model, x, u${p})
${comment('%', [solvers.UNKNOWNS_NOTE])}${nominal}
  given = [${given}];
  z = zeros(size(model.unknown_scale));
  slope = z;
  done = 0;
  part = 1;
  for attempt = 1:${solvers.UNKNOWN_ATTEMPTS}
    part = min(part, 1 - done);
    [found, converged] = mmr_corrected(model, (done + part) * given, z + part * slope);
    if converged
      slope = (found - z) / part;
      z = found;
      done = done + part;
      part = 2 * part;
      if done >= 1
        return
      end
    else
      part = part / 2;
    end
  end
  error('${UNSOLVED}', '${solvers.UNKNOWNS_FAILURE}');
end

function [z, converged] = mmr_corrected(model, given, z)
% A complex value comes from outside the domain of a function.
  converged = false;
  [residual, J] = mmr_constraints([given; z]);
  change = [];
  for iteration = 1:${solvers.UNKNOWN_STEPS}
    if isempty(change)
      slopes = -J(:, numel(given) + 1:end);
      largest = max(abs(slopes), [], 2);
      slopes = slopes ./ largest;
      if ~(isreal([slopes, residual]) && all(all(isfinite([slopes, residual]))) && rcond(slopes) > eps && det(slopes) > 0)
        return
      end
      scale = model.unknown_scale + abs(z);
      change = slopes \\ (residual ./ largest);
      current = norm(change ./ scale, inf);
      damping = 1;
      converged = current <= ${solvers.NEWTON_TOLERANCE};
      if converged
        z = z + change;
        return
      end
    end
    [residual, J] = mmr_constraints([given; z + damping * change]);
    if isreal(residual) && all(abs(slopes \\ (residual ./ largest)) ./ scale < current)
      z = z + damping * change;
      change = [];
    else
      damping = damping * ${solvers.DAMPING};
    end
  end
end`;
}

export function matlabRest(nominal: string, hasUnknowns: boolean): string {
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
${attempted(['[f, J] = mmr_rate(model, x, model.u0, p);'], hasUnknowns, '    ')}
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
