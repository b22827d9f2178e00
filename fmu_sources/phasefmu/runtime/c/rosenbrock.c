/* One step of ROS34PW2 (Rang and Angermann, 2005): L-stable, stiffly accurate, and of order 3 with any matrix in
   place of the Jacobian. Its coefficients are transformed so that no product with that matrix is needed:

       (I - h gamma J) U[i] = h gamma f(t + h T[i], x + sum of A[i][j] U[j]) + sum of C[i][j] U[j]
                              + h h gamma D[i] df/dt

   The new state is the last stage's argument plus its U. */
#include "runtime.h"

enum { STAGES = 4 };
static const double REST = 0.003; /* of the tolerance */
static const double SHARE_OF_MASS = 0.05, NO_MASS = 1e-6;
static const double GAMMA = 0.435866521508459;
static const double STAGE_A[STAGES][STAGES] = {
    {0},
    {2},
    {1.4192173174557652, -0.2592322116729698},
    {4.184760482319161, -0.285192017355496, 2.2942803602790423},
};
static const double STAGE_C[STAGES][STAGES] = {
    {0},
    {-2},
    {-1.823996994774514, 0.1243056525667201},
    {-2.775676116302469, -2.961983662554789, 1.2509798950560602},
};
static const double STAGE_T[STAGES] = {0, 0.87173304301691801, 0.73157995778885238, 1};
static const double STAGE_D[STAGES] = {0.435866521508459, -0.435866521508459, -0.41333337623388649, 0};
static const double ERROR_WEIGHTS[STAGES] = {0.2777499476582923, -1.4032398951759995, 1.772630127667551, 0.5};

/* The change of the inputs over a step, and that of the rates which it causes. */
static void find_drift(const Simulation *s, double step, double *of_inputs, double *of_rates) {
    if (!s->inputs_slope) return;
    for (int i = 0; i < N_INPUTS; i++) of_inputs[i] = input_after(s, i, step) - s->now.u[i];
    add_linear_change(&s->solver.jacobian, NULL, of_inputs, of_rates);
}

/* Factor I - step J, unless the factors at hand are for much the same step. */
static bool factor_iteration_matrix(Solver *solver, double step) {
    if (fabs(step - solver->factored_step) < 1e-6 * step) return true;
    solver->factored_step = factor(&solver->factors, &solver->jacobian, step) ? step : 0;
    return solver->factored_step > 0;
}

static bool is_at_rest(const Simulation *s, const double *first_stage, double tolerance) {
    for (int i = 0; i < N_STATES; i++)
        if (!(fabs(first_stage[i]) < REST * tolerance)) return false;
    return !s->inputs_slope;
}

/* Where a whole step changes far less than the tolerance, an L-stable one of first order does, with no more stages. */
static double rest(const Simulation *s, const double *first_stage, Point *end) {
    double second[ROOM(N_STATES)];
    memcpy(second, first_stage, sizeof second);
    solve(&s->solver, second);
    for (int i = 0; i < N_STATES; i++) end->x[i] += first_stage[i] + (1 - GAMMA) / GAMMA * second[i];
    return 0;
}

/* In multiples of what is allowed. Thin vapour's whole mass can lie within the tolerance, so it has its own bound. */
static double error_norm(const Simulation *s, const double *error, double allowed) {
    const double *x = s->now.x;
    double squares = 0, of_mass = 0;
    for (int i = 0; i < N_STATES; i++) squares += square(state_weights[i] * error[i] / (1 + fabs(x[i])));
    for (int i = 0; i < N_STATES; i++)
        if (state_masses[i] >= 0) of_mass = most(fabs(error[i]) / (fabs(x[state_masses[i]]) + NO_MASS), of_mass);
    if (!isfinite(squares)) return HUGE_VAL;
    return fmax(sqrt(squares / (N_STATES > 0 ? N_STATES : 1)) / allowed, of_mass / SHARE_OF_MASS);
}

/* Step from `now` to `end`, which is left unevaluated. Returns the estimated error in multiples of the `allowed` one;
   infinite for a failure. */
static double rosenbrock_step(Simulation *s, double step, double tolerance, double allowed, Point *end) {
    double stages[STAGES][ROOM(N_STATES)], error[ROOM(N_STATES)] = {0};
    double input_change[ROOM(N_INPUTS)] = {0}, drift[ROOM(N_STATES)] = {0};
    COUNT(steps);
    find_drift(s, step, input_change, drift);
    if (!factor_iteration_matrix(&s->solver, GAMMA * step)) return HUGE_VAL;
    for (int k = 0; k < STAGES; k++) {
        double *stage = stages[k];
        place(s, end, STAGE_T[k] * step);
        for (int j = 0; j < k; j++)
            for (int i = 0; i < N_STATES; i++) end->x[i] += STAGE_A[k][j] * stages[j][i];
        const double *rates = evaluate(s, k == 0 ? &s->now : end, KNOWN_RATES);
        for (int i = 0; i < N_STATES; i++) stage[i] = GAMMA * step * rates[i];
        if (s->inputs_slope) add_multiple(stage, drift, GAMMA * step * STAGE_D[k], N_STATES);
        for (int j = 0; j < k; j++)
            for (int i = 0; i < N_STATES; i++) stage[i] += STAGE_C[k][j] * stages[j][i];
        solve(&s->solver, stage);
        if (k == 0 && is_at_rest(s, stage, tolerance)) return rest(s, stage, end);
        for (int i = 0; i < N_STATES; i++) error[i] += ERROR_WEIGHTS[k] * stage[i];
    }
    end->known = KNOWN_NOTHING;
    add_multiple(end->x, stages[STAGES - 1], 1, N_STATES);
    return error_norm(s, error, allowed);
}

/* A step on the linearised equations, for a master whose steps are far shorter than the solution needs. It takes only
   the evaluation at its end, is L-stable, and of order 3 where the equations are linear. Returns the estimated error,
   in multiples of the `allowed` one: what the evaluation shows the linearisation to have missed, and the last term of
   the step. */
static double linear_step(Simulation *s, double step, double allowed, Known wanted, Point *end) {
    const double third = 1 / (2 * GAMMA * GAMMA) - 2 / GAMMA + 1, weights[3] = {1, 1 / GAMMA - 1 - third, third};
    const double last_term[3] = {third, -2 * third, third};
    const Solver *solver = &s->solver;
    double term[ROOM(N_STATES)], missed[ROOM(N_STATES)], error[ROOM(N_STATES)] = {0}, change[ROOM(N_STATES)];
    double input_change[ROOM(N_INPUTS)] = {0}, drift[ROOM(N_STATES)] = {0};
    COUNT(steps);
    if (!factor_iteration_matrix(&s->solver, GAMMA * step)) return HUGE_VAL;
    find_drift(s, step, input_change, drift);
    const double *rates = evaluate(s, &s->now, KNOWN_RATES);
    place(s, end, step);
    for (int i = 0; i < N_STATES; i++) term[i] = GAMMA * step * rates[i];
    for (int k = 0; k < 3; k++) {
        add_multiple(term, drift, GAMMA * GAMMA * step, N_STATES);
        solve(solver, term);
        add_multiple(end->x, term, weights[k], N_STATES);
        add_multiple(error, term, last_term[k], N_STATES);
    }

    const double *later = evaluate(s, end, wanted);
    for (int i = 0; i < N_STATES; i++) missed[i] = rates[i] - later[i];
    for (int i = 0; i < N_STATES; i++) change[i] = end->x[i] - s->now.x[i];
    add_linear_change(&solver->jacobian, change, input_change, missed);
    solve(solver, missed);
    for (int i = 0; i < N_STATES; i++) error[i] = fabs(error[i]) + fabs(step / 2 * missed[i]);
    return error_norm(s, error, allowed);
}
