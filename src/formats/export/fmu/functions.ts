import { stub } from '../c/syntax';
import { paragraphs } from '../layout';
import { constraintsOf, type ExportedModel } from '../model';
import { REST_FAILURE, STEP_FAILURE } from '../solvers';
import { plainNames, prefixMacros } from './linkage';

/** Of the steps inside one communication step, unless the importer asks for less. */
const TOLERANCE = 1e-6;
const LEAST_TOLERANCE = 1e-12;
const MOST_TRIES = 100_000_000;

const REFERENCES = 'const unsigned *references, size_t count';
/** Functions that have nothing to do, and the arguments that follow the instance. */
const IDLE = {
  SetDebugLogging: 'int on, size_t count, const char *const *categories',
  Terminate: '',
  EnterEventMode: '',
  EnterContinuousTimeMode: '',
  GetEventIndicators: 'double *indicators, size_t count',
};
/** Functions for what the description does not offer. */
const REFUSED = {
  SerializedFMUstateSize: 'void *state, size_t *size',
  SerializeFMUstate: 'void *state, char *bytes, size_t size',
  DeSerializeFMUstate: 'const char *bytes, size_t size, void **state',
  GetDirectionalDerivative:
    'const unsigned *unknowns, size_t rows, const unsigned *knowns, size_t columns, const double *seed, double *result',
  SetRealInputDerivatives: `${REFERENCES}, const int *orders, const double *values`,
  GetRealOutputDerivatives: `${REFERENCES}, const int *orders, double *values`,
  CancelStep: '',
};
const OTHER_TYPES = { Integer: 'int ', Boolean: 'int ', String: 'const char *' };

/** The functions of FMI 2.0, in C that is also C++, to follow the model's own C with the names that start with `prefix`. */
export function fmiFunctions(model: ExportedModel, prefix: string, guid: string): string {
  const functions = definitions(model, prefix, guid);
  const inCpp = (line: string) => `#if defined(__cplusplus)\n${line}\n#endif`;
  const text = paragraphs(
    '/* FMI 2.0, in plain C types. */',
    '#include <stdlib.h>\n#include <string.h>',
    prefixMacros(prefix),
    inCpp('extern "C" {'),
    functions,
    plainNames(functions, prefix),
    inCpp('}'),
  );
  return `${text}\n`;
}

function definitions(model: ExportedModel, prefix: string, guid: string): string {
  const { parameters, order, inputs, outputs } = model;
  const hasUnknowns = constraintsOf(model).length > 0;
  // The state is left as it was, so the importer can try a shorter step or other inputs.
  const failedStep = hasUnknowns
    ? 'fmuReport(m, FMU_DISCARD, "The step failed: the constraints could not be solved, or the state blows up.")'
    : `fmuFail(m, "${STEP_FAILURE}")`;
  const causes = `it overflows, or lies outside the domain of a function${hasUnknowns ? ', or the constraints could not be solved' : ''}`;
  const p = parameters.length > 0 ? ', m->v + FMU_P' : '';
  const startOfParameters = `\n    for (int k = 0; k < ${prefix}_PARAMETERS; k++) m->v[FMU_P + k] = ${prefix}_p0[k];`;
  const settle = `\n    if (m->initialising && ${prefix}_rest(m->v${p}) != 0) return fmuFail(m, "${REST_FAILURE}");`;
  const stubs = [
    ...Object.entries(IDLE).map(([name, rest]) => fmiStub(name, rest, 'FMU_OK')),
    ...Object.entries(REFUSED).map(([name, rest]) =>
      fmiStub(name, rest, `fmuFail(m, "fmi2${name} is not supported.")`),
    ),
    ...Object.entries(OTHER_TYPES).flatMap(([kind, type]) => {
      const status = 'count == 0 ? FMU_OK : fmuFail(m, "Every variable is real.")';
      return [
        fmiStub(`Get${kind}`, `${REFERENCES}, ${type}*values`, status),
        fmiStub(`Set${kind}`, `${REFERENCES}, ${type}const *values`, status),
      ];
    }),
    ...Object.entries({ '': 'int ', ...OTHER_TYPES }).map(([kind, type]) =>
      fmiStub(`Get${kind}Status`, `int kind, ${type}*value`, 'FMU_DISCARD'),
    ),
  ];
  return `enum { FMU_OK = 0, FMU_DISCARD = 2, FMU_ERROR = 3, FMU_MODEL_EXCHANGE = 0, FMU_LAST_SUCCESSFUL_TIME = 2 };

/* The first value reference of each kind of variable. The states come first. */
enum { FMU_U = ${order}, FMU_P = FMU_U + ${inputs.length}, FMU_DX = FMU_P + ${parameters.length},
       FMU_Y = FMU_DX + ${order}, FMU_COUNT = FMU_Y + ${outputs.length} };

typedef void (*FmuLogger)(void *, const char *, int, const char *, const char *, ...);
typedef struct { FmuLogger logger; void (*unused[3])(void); void *environment; } FmuCallbacks;
typedef struct { int again, terminate, nominalsChanged, statesChanged, hasNextTime; double nextTime; } FmuEvents;

/* The tag is this model's own, as C++ allows a name only one layout in a program. */
typedef struct ${prefix}_Instance {
    double v[FMU_COUNT], time, tolerance;
    /* current: dx and y are up to date. */
    int type, initialising, current;
    FmuLogger logger;
    void *environment;
    char *name;
} FmuInstance;

static int fmuReport(const FmuInstance *m, int status, const char *message)
{
    if (m->logger) m->logger(m->environment, m->name, status, "logStatusError", "%s", message);
    return status;
}

static int fmuFail(const FmuInstance *m, const char *message) { return fmuReport(m, FMU_ERROR, message); }

static int fmuReset(FmuInstance *m)
{
    for (int k = 0; k < FMU_COUNT; k++) m->v[k] = 0.0;
    for (int k = 0; k < ${prefix}_INPUTS; k++) m->v[FMU_U + k] = ${prefix}_u0[k];${p && startOfParameters}
    m->time = 0.0;
    m->tolerance = ${TOLERANCE};
    m->initialising = 1;
    m->current = 0;
    return FMU_OK;
}

static int fmuUpdate(FmuInstance *m)
{
    if (m->current) return FMU_OK;${p && settle}
    ${prefix}_derivative(m->v, m->v + FMU_U, m->v + FMU_DX${p});
    ${prefix}_output(m->v, m->v + FMU_U, m->v + FMU_Y${p});
    m->current = 1;
    return FMU_OK;
}

/* In model exchange, the importer's solver can try a shorter step after a value that is not finite. */
static int fmuCheckFinite(const FmuInstance *m, const double *values, size_t count)
{
    for (size_t k = 0; k < count; k++) {
        if (values[k] - values[k] == 0.0) continue;
        if (m->type == FMU_MODEL_EXCHANGE) return FMU_DISCARD;
        return fmuFail(m, "A value is not finite: ${causes}.");
    }
    return FMU_OK;
}

static int fmuCopyStates(FmuInstance *m, double *to, const double *from, size_t count)
{
    if (count != ${prefix}_STATES) return fmuFail(m, "The number of states is wrong.");
    for (size_t k = 0; k < count; k++) to[k] = from[k];
    return FMU_OK;
}

FMU(const char *, fmi2GetTypesPlatform)(void) { return "default"; }
FMU(const char *, fmi2GetVersion)(void) { return "2.0"; }

FMU(void *, fmi2Instantiate)(const char *name, int type, const char *guid, const char *resources,
                             const FmuCallbacks *callbacks, int visible, int logging)
{
    (void)resources; (void)visible; (void)logging;
    if (!name || !guid) return NULL;
    FmuInstance *m = (FmuInstance *)malloc(sizeof(FmuInstance) + strlen(name) + 1);
    if (!m) return NULL;
    m->type = type;
    m->logger = callbacks ? callbacks->logger : NULL;
    m->environment = callbacks ? callbacks->environment : NULL;
    m->name = (char *)memcpy(m + 1, name, strlen(name) + 1);
    fmuReset(m);
    if (strcmp(guid, "${guid}") == 0) return m;
    fmuFail(m, "The description belongs to another model.");
    free(m);
    return NULL;
}

FMU(void, fmi2FreeInstance)(FmuInstance *m) { free(m); }
FMU(int, fmi2Reset)(FmuInstance *m) { return fmuReset(m); }

FMU(int, fmi2SetupExperiment)(FmuInstance *m, int hasTolerance, double tolerance, double start, int hasStop, double stop)
{
    (void)hasStop; (void)stop;
    if (hasTolerance && tolerance < m->tolerance) m->tolerance = tolerance > ${LEAST_TOLERANCE} ? tolerance : ${LEAST_TOLERANCE};
    m->time = start;
    return FMU_OK;
}

FMU(int, fmi2EnterInitializationMode)(FmuInstance *m) { m->current = 0; return FMU_OK; }

FMU(int, fmi2ExitInitializationMode)(FmuInstance *m)
{
    const int status = fmuUpdate(m);
    m->initialising = 0;
    return status;
}

FMU(int, fmi2GetReal)(FmuInstance *m, ${REFERENCES}, double *values)
{
    if (fmuUpdate(m) != FMU_OK) return FMU_ERROR;
    for (size_t k = 0; k < count; k++) {
        if (references[k] >= FMU_COUNT) return fmuFail(m, "No variable has this value reference.");
        values[k] = m->v[references[k]];
    }
    return fmuCheckFinite(m, values, count);
}

FMU(int, fmi2SetReal)(FmuInstance *m, ${REFERENCES}, const double *values)
{
    m->current = 0;
    for (size_t k = 0; k < count; k++) {
        if (references[k] >= FMU_DX) return fmuFail(m, "Only states, inputs and parameters can be set.");
        m->v[references[k]] = values[k];
    }
    return FMU_OK;
}

FMU(int, fmi2GetFMUstate)(FmuInstance *m, void **state)
{
    if (!*state && !(*state = malloc(sizeof(FmuInstance)))) return fmuFail(m, "There is no memory for a copy.");
    *(FmuInstance *)*state = *m;
    return FMU_OK;
}

FMU(int, fmi2SetFMUstate)(FmuInstance *m, void *state) { *m = *(FmuInstance *)state; return FMU_OK; }
FMU(int, fmi2FreeFMUstate)(FmuInstance *m, void **state) { (void)m; free(*state); *state = NULL; return FMU_OK; }

/* Model exchange. There are no events. */

FMU(int, fmi2SetTime)(FmuInstance *m, double time) { m->time = time; return FMU_OK; }
FMU(int, fmi2NewDiscreteStates)(FmuInstance *m, FmuEvents *events) { (void)m; memset(events, 0, sizeof *events); return FMU_OK; }

FMU(int, fmi2CompletedIntegratorStep)(FmuInstance *m, int isFinal, int *event, int *terminate)
{
    (void)m; (void)isFinal;
    *event = *terminate = 0;
    return FMU_OK;
}

FMU(int, fmi2SetContinuousStates)(FmuInstance *m, const double *x, size_t count)
{
    m->current = 0;
    return fmuCopyStates(m, m->v, x, count);
}

FMU(int, fmi2GetContinuousStates)(FmuInstance *m, double *x, size_t count)
{
    return fmuUpdate(m) == FMU_OK ? fmuCopyStates(m, x, m->v, count) : FMU_ERROR;
}

FMU(int, fmi2GetDerivatives)(FmuInstance *m, double *dx, size_t count)
{
    if (fmuUpdate(m) != FMU_OK || fmuCopyStates(m, dx, m->v + FMU_DX, count) != FMU_OK) return FMU_ERROR;
    return fmuCheckFinite(m, dx, count);
}

FMU(int, fmi2GetNominalsOfContinuousStates)(FmuInstance *m, double *nominals, size_t count)
{
    return fmuCopyStates(m, nominals, ${order > 0 ? `${prefix}_scale` : 'm->v'}, count);
}

/* Co-simulation. The inputs are held, and the step is split as the tolerance needs. */

FMU(int, fmi2DoStep)(FmuInstance *m, double time, double h, int isFinal)
{
    (void)isFinal;
    if (!(h >= 0.0)) return fmuFail(m, "The step is negative.");
    if (${prefix}_advance(m->v, m->v + FMU_U, h, m->tolerance, ${MOST_TRIES}${p}) != 0)
        return ${failedStep};
    m->time = time + h;
    m->current = 0;
    return FMU_OK;
}

FMU(int, fmi2GetRealStatus)(FmuInstance *m, int kind, double *value)
{
    if (kind != FMU_LAST_SUCCESSFUL_TIME) return FMU_DISCARD;
    *value = m->time;
    return FMU_OK;
}

/* What this model has no use for. */

${stubs.join('\n\n')}`;
}

function fmiStub(name: string, rest: string, status: string): string {
  return stub(`FMU(int, fmi2${name})(FmuInstance *m${rest && `, ${rest}`})`, status);
}
