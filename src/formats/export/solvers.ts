/** What the solvers in exported code share, so that every language takes the same steps. */

/** A step is split where its error estimate exceeds this share of the state. */
export const STEP_TOLERANCE = 0.1;
/** A step fails after this many tries at its parts. */
export const STEP_TRIES = 1000;
/** Newton's method stops after a correction of this relative size, which leaves about its square. */
export const NEWTON_TOLERANCE = 1e-8;
export const NEWTON_ITERATIONS = 30;
/** The search for a state at rest fails where it cannot move on by this share of the way from p0 to p. */
export const LEAST_PROGRESS = 1e-6;

export const STEP_NOTE =
  'One step of RODAS3, an L-stable Rosenbrock method of order 3, so stiffness does not limit h. ' +
  'The step is split only where its error estimate exceeds a tenth of the state.';
export const STEP_FAILURE = 'The step failed: the state blows up, or leaves the domain of a function.';
export const REST_FAILURE = 'No state at rest was found on the way from the nominal parameters to p.';
