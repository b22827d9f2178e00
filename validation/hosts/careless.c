/* careless PLAN: built around an FMU's sources, under the sanitizers. It makes every call in every phase, with null
   pointers and unknown value references, and then runs the plan on several threads at once. */
#include "all.c"
#include "plan.h"

#include <pthread.h>

enum { THREADS = 4, CYCLES = 2000, UNKNOWN = 12345 };

static Plan plan;
static int errors_logged;

static void count_message(fmi2ComponentEnvironment environment, fmi2String name, fmi2Status status, fmi2String category,
                          fmi2String format, ...) {
    (void)environment, (void)name, (void)category, (void)format;
    errors_logged += status == fmi2Error;
}

/* A refusal is an error with a message, unless there is no instance to log it. */
#define REFUSED(call) (errors_logged = 0, REQUIRE((call) == fmi2Error), REQUIRE(!c || errors_logged > 0))

static void call_with_bad_arguments(fmi2Component c) {
    const fmi2ValueReference unknown = UNKNOWN;
    fmi2Real real = 1, vector[MOST] = {0};
    fmi2Integer integer = 1;
    fmi2Boolean flag = 0;
    fmi2String text = "Water", no_text = NULL;
    fmi2FMUstate state = NULL;
    size_t size;
    REFUSED(fmi2GetReal(c, &unknown, 1, &real));
    REFUSED(fmi2GetReal(c, NULL, 1, &real));
    REFUSED(fmi2GetReal(c, plan.outputs, 1, NULL));
    REFUSED(fmi2GetInteger(c, plan.outputs, 1, &integer));
    REFUSED(fmi2GetInteger(c, NULL, 1, NULL));
    REFUSED(fmi2GetBoolean(c, &unknown, 1, &flag));
    REFUSED(fmi2GetString(c, &unknown, 1, &text));
    REFUSED(fmi2GetString(c, NULL, 1, NULL));
    REFUSED(fmi2SetReal(c, &unknown, 1, &real));
    REFUSED(fmi2SetReal(c, plan.outputs, 1, &real));
    REFUSED(fmi2SetReal(c, plan.inputs, 1, NULL));
    const bool may_be_trial = c && ((Instance *)c)->sim.phase == CONTINUOUS_MODE;
    REQUIRE(fmi2SetReal(c, plan.inputs, 1, &(fmi2Real){NAN}) == (may_be_trial ? fmi2Discard : fmi2Error));
    REFUSED(fmi2SetInteger(c, &unknown, 1, &integer));
    REFUSED(fmi2SetBoolean(c, NULL, 1, NULL));
    REFUSED(fmi2SetString(c, &unknown, 1, &text));
    for (const Setting *s = plan.settings; s < plan.settings + plan.setting_count; s++) {
        char long_name[5000] = {0};
        memset(long_name, '%', sizeof long_name - 1);
        REFUSED(fmi2SetString(c, &s->reference, 1, &no_text));
        REFUSED(fmi2SetString(c, &s->reference, 1, &(fmi2String){long_name}));
    }
    REFUSED(fmi2SetDebugLogging(c, 1, 1, NULL));
    REFUSED(fmi2SetDebugLogging(c, 1, 1, &no_text));
    REFUSED(fmi2SetupExperiment(c, 1, NAN, 0, 0, 0));
    REFUSED(fmi2GetFMUstate(c, NULL));
    REFUSED(fmi2SetFMUstate(c, NULL));
    REFUSED(fmi2SerializedFMUstateSize(c, NULL, &size));
    REFUSED(fmi2SerializeFMUstate(c, NULL, NULL, 0));
    REFUSED(fmi2DeSerializeFMUstate(c, NULL, sizeof(Snapshot), &state));
    REFUSED(fmi2DeSerializeFMUstate(c, "short", 5, &state));
    REFUSED(fmi2GetDirectionalDerivative(c, &unknown, 1, plan.inputs, 1, &real, vector));
    REFUSED(fmi2GetDirectionalDerivative(c, plan.outputs, 1, plan.outputs, 1, &real, vector));
    REFUSED(fmi2GetDirectionalDerivative(c, plan.outputs, 1, plan.inputs, 1, NULL, NULL));
    REFUSED(fmi2DoStep(c, 0, -1, 0));
    REFUSED(fmi2DoStep(c, 0, INFINITY, 0));
    REFUSED(fmi2DoStep(c, 1e9, 1, 0));
    REFUSED(fmi2CancelStep(c));
    REFUSED(fmi2SetRealInputDerivatives(c, plan.inputs, 1, NULL, &real));
    REFUSED(fmi2SetRealInputDerivatives(c, plan.outputs, 1, &integer, &real));
    REFUSED(fmi2GetRealOutputDerivatives(c, NULL, 1, NULL, NULL));
    REFUSED(fmi2GetStatus(c, fmi2DoStepStatus, NULL));
    REFUSED(fmi2GetRealStatus(c, fmi2LastSuccessfulTime, NULL));
    REFUSED(fmi2GetIntegerStatus(c, fmi2Terminated, NULL));
    REFUSED(fmi2GetBooleanStatus(c, fmi2Terminated, NULL));
    REFUSED(fmi2GetStringStatus(c, fmi2PendingStatus, NULL));
    REFUSED(fmi2SetTime(c, NAN));
    REFUSED(fmi2NewDiscreteStates(c, NULL));
    REFUSED(fmi2CompletedIntegratorStep(c, 0, NULL, NULL));
    REFUSED(fmi2SetContinuousStates(c, vector, N_STATES + 1));
    REFUSED(fmi2GetContinuousStates(c, vector, N_STATES + 1));
    REFUSED(fmi2GetDerivatives(c, vector, N_STATES + 1));
    REFUSED(fmi2GetNominalsOfContinuousStates(c, vector, N_STATES + 1));
    REFUSED(fmi2GetEventIndicators(c, NULL, N_INDICATORS));
}

static void walk_through_phases(fmi2Type type) {
    const fmi2CallbackFunctions callbacks = {count_message, NULL, NULL, NULL, NULL};
    fmi2Component c = fmi2Instantiate("careless", type, plan.guid, NULL, &callbacks, 0, 1);
    fmi2Real outputs[MOST];
    fmi2EventInfo info;
    for (int round = 0; round < 2; round++) {
        call_with_bad_arguments(c);
        REFUSED(fmi2GetReal(c, plan.outputs, 1, outputs));
        REFUSED(fmi2ExitInitializationMode(c));
        REFUSED(fmi2Terminate(c));
        REQUIRE(fmi2EnterInitializationMode(c) == fmi2OK);

        call_with_bad_arguments(c);
        REFUSED(fmi2EnterInitializationMode(c));
        REFUSED(fmi2DoStep(c, 0, 1, 0));
        REFUSED(fmi2EnterEventMode(c));
        REQUIRE(fmi2ExitInitializationMode(c) == fmi2OK);

        call_with_bad_arguments(c);
        REFUSED(fmi2SetupExperiment(c, 0, 0, 0, 0, 0));
        if (type == fmi2CoSimulation) {
            REFUSED(fmi2NewDiscreteStates(c, &info));
            REFUSED(fmi2GetContinuousStates(c, outputs, N_STATES));
            REQUIRE(fmi2DoStep(c, 0, 1, 0) == fmi2OK);
        } else {
            REFUSED(fmi2DoStep(c, 0, 1, 0));
            REQUIRE(fmi2NewDiscreteStates(c, &info) == fmi2OK && fmi2EnterContinuousTimeMode(c) == fmi2OK);
            REQUIRE(fmi2GetDerivatives(c, outputs, N_STATES) == fmi2OK);
        }
        REQUIRE(fmi2GetDirectionalDerivative(c, plan.outputs, 1, plan.inputs, 1, &(fmi2Real){1}, outputs) == fmi2OK);
        call_with_bad_arguments(c);
        REQUIRE(fmi2Terminate(c) == fmi2OK);

        call_with_bad_arguments(c);
        REFUSED(fmi2DoStep(c, 1, 1, 0));
        REFUSED(fmi2SetReal(c, plan.inputs, 1, plan.rows + 1));
        REQUIRE(fmi2GetReal(c, plan.outputs, plan.output_count, outputs) == fmi2OK);
        REQUIRE(fmi2Reset(c) == fmi2OK);
    }
    fmi2FreeInstance(c);
}

/* The plan, with the state passed through its serialised form at each step. */
static void *run_plan(void *outputs) {
    fmi2Component c = begin(&plan, fmi2CoSimulation);
    fmi2Byte *bytes = malloc(sizeof(Snapshot));
    for (int row = 0; row < plan.row_count; row++) {
        fmi2FMUstate state = NULL;
        step_to(&plan, c, row, outputs);
        REQUIRE(fmi2GetFMUstate(c, &state) == fmi2OK && fmi2GetFMUstate(c, &state) == fmi2OK);
        REQUIRE(fmi2SerializeFMUstate(c, state, bytes, sizeof(Snapshot)) == fmi2OK);
        REQUIRE(fmi2FreeFMUstate(c, &state) == fmi2OK && fmi2Reset(c) == fmi2OK);
        REQUIRE(fmi2DeSerializeFMUstate(c, bytes, sizeof(Snapshot), &state) == fmi2OK);
        REQUIRE(fmi2SetFMUstate(c, state) == fmi2OK && fmi2FreeFMUstate(c, &state) == fmi2OK);
    }
    free(bytes);
    fmi2FreeInstance(c);
    return NULL;
}

int main(int argc, char **argv) {
    const fmi2CallbackFunctions silent = {NULL, NULL, NULL, NULL, NULL};
    REQUIRE(argc == 2);
    plan = read_plan(argv[1]);

    REQUIRE(!fmi2Instantiate(NULL, fmi2CoSimulation, plan.guid, "", &silent, 0, 0));
    REQUIRE(!fmi2Instantiate("a", (fmi2Type)7, plan.guid, "", &silent, 0, 0));
    REQUIRE(!fmi2Instantiate("a", fmi2CoSimulation, NULL, "", &silent, 0, 0));
    REQUIRE(!fmi2Instantiate("a", fmi2CoSimulation, "{wrong}", "", &silent, 0, 0));
    REQUIRE(!fmi2Instantiate("a", fmi2CoSimulation, plan.guid, "", NULL, 0, 0));
    fmi2FreeInstance(NULL);
    call_with_bad_arguments(NULL);
    walk_through_phases(fmi2CoSimulation);
    walk_through_phases(fmi2ModelExchange);

    /* The leak sanitizer reports any byte that a cycle leaves behind. */
    for (int i = 0; i < CYCLES; i++)
        fmi2FreeInstance(i % 100 ? fmi2Instantiate("a", fmi2CoSimulation, plan.guid, "", &silent, 0, 0)
                                 : begin(&plan, fmi2CoSimulation));

    pthread_t threads[THREADS];
    double alone[MOST] = {0}, together[THREADS][MOST] = {{0}};
    run_plan(alone);
    for (int i = 0; i < THREADS; i++) REQUIRE(pthread_create(&threads[i], NULL, run_plan, together[i]) == 0);
    for (int i = 0; i < THREADS; i++) {
        REQUIRE(pthread_join(threads[i], NULL) == 0);
        REQUIRE(memcmp(alone, together[i], sizeof alone) == 0);
    }
    print_row(&plan, alone);
    free(plan.rows);
    return 0;
}
