/* Times an exported right-hand side beside a hand-written original of N states, and prints both in nanoseconds.
   Compile with -DN=… and -DORIGINAL=ladder or burgers, with reduced.c on the include path. */
#include <math.h>
#include <stdio.h>
#include <time.h>

#include "reduced.c"

static double diode(double v) { return exp(40 * v) + v - 1; }

void ladder(const double *x, const double *u, double *dx)
{
    double inflow = u[0] - diode(x[0]);
    for (int k = 0; k < N - 1; k++) {
        double outflow = diode(x[k] - x[k + 1]);
        dx[k] = inflow - outflow;
        inflow = outflow;
    }
    dx[N - 1] = inflow;
}

void burgers(const double *w, const double *u, double *dw)
{
    const double convection = N + 1, diffusion = 0.05 * convection * convection;
    dw[0] = diffusion * (u[0] - 2 * w[0] + w[1]) - convection * w[0] * (w[0] - u[0]);
    for (int k = 1; k < N - 1; k++)
        dw[k] = diffusion * (w[k - 1] - 2 * w[k] + w[k + 1]) - convection * w[k] * (w[k] - w[k - 1]);
    dw[N - 1] = (diffusion + convection * w[N - 1]) * (w[N - 2] - w[N - 1]);
}

/* The best of five rounds. The volatile pointer keeps the compiler from dropping the calls. */
static double nanoseconds(void (*volatile rate)(const double *, const double *, double *), int states)
{
    static double x[N], dx[N];
    const int calls = 20000;
    double best = INFINITY;
    for (int k = 0; k < states; k++) x[k] = 1e-3 * sin(k + 1.0);
    for (int round = 0; round < 5; round++) {
        clock_t started = clock();
        for (int call = 0; call < calls; call++) {
            double u = call * 1e-5;
            rate(x, &u, dx);
        }
        best = fmin(best, 1e9 * (double)(clock() - started) / CLOCKS_PER_SEC / calls);
    }
    return best;
}

int main(void)
{
    printf("%g %g\n", nanoseconds(reduced_derivative, reduced_STATES), nanoseconds(ORIGINAL, N));
    return 0;
}
