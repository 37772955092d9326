/* Misuse, reuse of memory, threads and the host's floating-point mode, all with traps on; then the
 * calls that no example makes. */
#define _GNU_SOURCE
#include <fenv.h>
#include <math.h>
#include <pthread.h>
#include <rwz.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { BYTES = 200000 };
static int checks;
static rwz_error error = {.size = sizeof error};

#define REQUIRE(condition)                                                              \
    do {                                                                                \
        __atomic_add_fetch(&checks, 1, __ATOMIC_RELAXED);                               \
        if (!(condition)) {                                                             \
            fprintf(stderr, "line %d: %s\n%s\n", __LINE__, #condition, error.message);  \
            exit(1);                                                                    \
        }                                                                               \
    } while (0)
#define OK(call) REQUIRE((call) == RWZ_OK)
#define NEAR(value, expected, tolerance) REQUIRE(fabs((value) - (expected)) <= (tolerance))

static const int32_t modes[] = {2, 2, 2, 1};
static const rwz_orbit circle = {.size = sizeof circle, .kind = RWZ_ORBIT_CIRCULAR, .r0 = 10};

static rwz_config settings(rwz_orbit orbit, int precision) {
    rwz_config config = {.size = sizeof config};
    OK(rwz_config_init(&config, RWZ_PRESET_DEFAULT, &orbit, 2, NULL));
    config.precision = precision;
    return config;
}

typedef struct {
    rwz_config config;
    char *memory;
    rwz_solver *solver;
    rwz_wave wave;
} job;

static void *evolve(void *argument) {
    job *own = argument;
    int status = rwz_solver_init(own->memory, BYTES, &own->config, modes, 2, &own->solver, NULL);
    for (int step = 0; step < 1500; step++) status |= rwz_step(own->solver, RWZ_DRIVE_ORBIT, NULL, 0, NULL);
    own->wave.size = sizeof own->wave;
    OK(status | rwz_read(own->solver, RWZ_OBSERVER_SCRI, 0, 2, 2, &own->wave, NULL));
    REQUIRE(own->wave.energy_flux > 0);
    return NULL;
}

static void reuse_and_threads(char *memory, char *other) {
    const rwz_orbit plunge = {.size = sizeof plunge, .kind = RWZ_ORBIT_INSPIRAL, .nu = 0.1, .r0 = 7};
    job a = {.config = settings(circle, RWZ_PRECISION_F64), .memory = memory + 1}, again = a;
    job b = {.config = settings(plunge, RWZ_PRECISION_F32), .memory = memory + 1}, beside = b;
    evolve(&a), evolve(&b), evolve(&again);
    REQUIRE(memcmp(&a.wave, &again.wave, sizeof a.wave) == 0);
    pthread_t thread;
    beside.memory = other;
    REQUIRE(pthread_create(&thread, NULL, evolve, &beside) == 0);
    evolve(&again);
    REQUIRE(pthread_join(thread, NULL) == 0);
    REQUIRE(memcmp(&a.wave, &again.wave, sizeof a.wave) == 0 && memcmp(&b.wave, &beside.wave, sizeof b.wave) == 0);

    /* The host's rounding does not reach the library, and the library leaves no flag. */
    fesetround(FE_UPWARD), feclearexcept(FE_ALL_EXCEPT);
    evolve(&again);
    REQUIRE(fetestexcept(FE_ALL_EXCEPT) == 0 && fegetround() == FE_UPWARD);
    fesetround(FE_TONEAREST);
    REQUIRE(memcmp(&a.wave, &again.wave, sizeof a.wave) == 0);
}

static void misuse(char *memory, char *copy) {
    job own = {.config = settings(circle, RWZ_PRECISION_F64), .memory = memory};
    evolve(&own);
    rwz_solver *solver = own.solver, *untouched = solver;
    rwz_config config = own.config;
    rwz_info info = {.size = sizeof info};
    rwz_wave wave = own.wave;
    int64_t size;
    static double psi[1000], pi[1000], states[5][4];
    static char snapshot[BYTES];
    OK(rwz_solver_size(&config, modes, 2, &size, &error));
    OK(rwz_solver_info(solver, &info, &error));
    OK(rwz_save(solver, snapshot, info.snapshot_size, &error));
    memcpy(copy, memory, BYTES);

#define REFUSED(status, call)                                                                     \
    REQUIRE((call) == RWZ_ERROR_##status && memcmp(copy, memory, BYTES) == 0 && solver == untouched && \
            memcmp(&wave, &own.wave, sizeof wave) == 0)
#define INIT(bytes) rwz_solver_init(memory, bytes, &config, modes, 2, &solver, &error)
#define CHANGED(status, change) config.change; REFUSED(status, INIT(size)); config = own.config
    REFUSED(NULL, rwz_solver_init(NULL, size, &config, modes, 2, &solver, &error));
    REFUSED(NULL, rwz_solver_init(memory, size, NULL, modes, 2, &solver, &error));
    REFUSED(NULL, rwz_solver_init(memory, size, &config, NULL, 2, &solver, &error));
    REFUSED(NULL, rwz_solver_init(memory, size, &config, modes, 2, NULL, &error));
    REFUSED(NULL, rwz_step(NULL, RWZ_DRIVE_ORBIT, NULL, 0, &error));
    REFUSED(NULL, rwz_step(solver, RWZ_DRIVE_PARTICLES, NULL, 20, &error));
    REFUSED(NULL, rwz_read(solver, RWZ_OBSERVER_SCRI, 0, 2, 2, NULL, &error));
    REFUSED(NULL, eob_rhs(0, psi, pi, NULL));
    REFUSED(BUFFER_TOO_SMALL, INIT(size - 1));
    REFUSED(BUFFER_TOO_SMALL, rwz_save(solver, snapshot, info.snapshot_size - 1, &error));
    REFUSED(BUFFER_TOO_SMALL, rwz_restore(memory, size - 1, snapshot, BYTES, 0, &solver, &error));
    REFUSED(LENGTH, INIT(-1));
    REFUSED(LENGTH, rwz_source_times(solver, psi, 4, &error));
    REFUSED(LENGTH, rwz_set_field(solver, 0, psi, pi, info.points - 1, &error));
    REFUSED(LENGTH, rwz_step(solver, RWZ_DRIVE_PARTICLES, states[0], 19, &error));
    REFUSED(LENGTH, rwz_sample(solver, RWZ_OBSERVER_SCRI, 0, wave.time, &wave, 1, &error));
    REFUSED(ENUM, rwz_step(solver, 4, NULL, 0, &error));
    REFUSED(ENUM, rwz_read(solver, -1, 0, 2, 2, &wave, &error));
    REFUSED(ENUM, rwz_config_init(&config, 99, &circle, 2, &error));
    CHANGED(ENUM, precision = 3);
    CHANGED(ENUM, backend = 99);
    CHANGED(ENUM, orbit.kind = 99);
    CHANGED(STRUCT_SIZE, size -= 8);
    CHANGED(STRUCT_SIZE, size += 8);
    CHANGED(STRUCT_SIZE, orbit.size = 0);
    CHANGED(NOT_FINITE, spacing = NAN);
    CHANGED(OUT_OF_RANGE, lmin = -1);
    CHANGED(MODE, lmin = 3);
    CHANGED(SOURCE_IN_LAYER, outer_interface = 12);
    CHANGED(UNSTABLE, courant = 2);
    REQUIRE(strstr(error.message, "courant = 2") && error.row == -1);
    REFUSED(HANDLE, rwz_step((rwz_solver *)psi, RWZ_DRIVE_ORBIT, NULL, 0, &error));
    REFUSED(HANDLE, rwz_step((rwz_solver *)(copy + ((char *)solver - memory)), RWZ_DRIVE_ORBIT, NULL, 0, &error));
    REFUSED(HANDLE, rwz_step((rwz_solver *)(memory + 3), RWZ_DRIVE_ORBIT, NULL, 0, &error));
    REFUSED(HANDLE, rwz_step_along(solver, (rwz_worldline *)psi, &error));
    REFUSED(MODE, rwz_read(solver, RWZ_OBSERVER_SCRI, 0, 3, 3, &wave, &error));
    REFUSED(MODE, rwz_read(solver, RWZ_OBSERVER_SCRI, 0, 2, -2, &wave, &error));
    REFUSED(OUT_OF_RANGE, rwz_get_field(solver, 4, psi, pi, info.points, &error));
    REFUSED(OUT_OF_RANGE, rwz_read(solver, RWZ_OBSERVER_AT, NAN, 2, 2, &wave, &error));
    REFUSED(OUT_OF_RANGE, rwz_read(solver, RWZ_OBSERVER_AT, 12.5, 2, 2, &wave, &error));
    OK(rwz_grid(solver, RWZ_GRID_T_MINUS_TAU, psi, info.points, &error));
    REQUIRE(isinf(psi[0]) && psi[1] > 0 && psi[info.interior_first] == 0 && psi[info.points - 2] > 100);
    psi[0] = psi[info.points - 1] = 0;
    for (int j = 0; j < 5; j++) states[j][0] = 12, states[j][3] = 3.8;
    states[4][2] = pi[17] = NAN;
    REFUSED(NOT_FINITE, rwz_step(solver, RWZ_DRIVE_PARTICLES, states[0], 20, &error));
    REFUSED(NOT_FINITE, rwz_set_field(solver, 0, psi, pi, info.points, &error));
    REFUSED(SNAPSHOT, rwz_restore(memory, size, snapshot, info.snapshot_size - 1, 0, &solver, &error));
    for (int status = RWZ_OK; status <= RWZ_ERROR_FORTRAN_KIND; status++)
        REQUIRE(strcmp(rwz_status_message(status), rwz_status_message(-1)) != 0);

    int32_t listed[4];
    OK(rwz_restore_size(snapshot, BYTES, &size, &error));
    OK(rwz_restore(copy + 5, size, snapshot, BYTES, RWZ_BACKEND_AUTO, &solver, &error));
    OK(rwz_solver_config(solver, &config, listed, 2, &error));
    OK(rwz_read(solver, RWZ_OBSERVER_SCRI, 0, 2, 2, &wave, &error));
    REQUIRE(!memcmp(&config, &own.config, sizeof config) && !memcmp(listed, modes, sizeof listed));
    REQUIRE(!memcmp(&wave, &own.wave, sizeof wave));
}

/* A table of the circle, which the library's own worldline fills. */
static void worldlines_and_analysis(char *memory, char *other) {
    const double flux = 5.368795479e-5, omega = 1 / sqrt(1000);
    double t[100], r[100], phi[100], y[4], energy, frequency, a, b, pair[2];
    int64_t size, field;
    int32_t found;
    rwz_worldline *line;
    OK(rwz_worldline_size(0, &size, &error));
    OK(rwz_worldline_init_orbit(other, size, &circle, -1000, &line, &error));
    for (int k = 0; k < 100; k++) {
        OK(rwz_worldline_at(line, t[k] = 30 * k - 900, y, &error));
        OK(rwz_particle_info(y, &r[k], &energy, &frequency, &error));
        phi[k] = y[1];
    }
    NEAR(frequency, omega, 1e-15);
    OK(rwz_worldline_crossing(line, 6, 0, 1000, &a, &found, &error));
    OK(rwz_orbit_period(&circle, &b, &error));
    REQUIRE(!found && fabs(b * omega - 2 * M_PI) < 1e-13);
    OK(rwz_tortoise(4, &a, &error));
    NEAR(a, 4, 0);

    rwz_config config = {.size = sizeof config};
    rwz_wave waves[2] = {{.size = sizeof(rwz_wave)}};
    rwz_solver *solver;
    OK(rwz_worldline_size(100, &size, &error));
    r[50] = 1;
    REQUIRE(rwz_worldline_init_table(other, size, t, r, phi, 100, NULL, 0, NULL, 0, NULL, 0, &line, &error) == RWZ_ERROR_WORLDLINE);
    REQUIRE(error.row == 50);
    r[50] = r[0];
    OK(rwz_worldline_init_table(other, size, t, r, phi, 100, NULL, 0, NULL, 0, NULL, 0, &line, &error));
    OK(rwz_table_info(line, &a, &b, &error));
    REQUIRE(a > 2000 && b < 1e-10);
    OK(rwz_table_force_ratio(line, &a, &error));
    NEAR(a, 0, 1e-10);
    OK(rwz_config_init_table(&config, RWZ_PRESET_DEFAULT, line, 2, &error));
    config.spacing = 0.25, config.observer_count = 1, config.observers[0] = 1000;
    OK(rwz_config_fit_table(&config, line, &error));
    OK(rwz_solver_init(memory, BYTES, &config, modes, 2, &solver, &error));
    OK(rwz_field_index(solver, 2, 1, &field, &error));
    REQUIRE(field == 2 && rwz_backend_available(RWZ_BACKEND_PORTABLE) && !rwz_backend_available(99));
    for (a = 0; a < 1000;)
        if (rwz_step_along(solver, line, &error) || rwz_sample_until(solver, RWZ_OBSERVER_AT, 1000, &a, &error)) break;
    OK(rwz_sample(solver, RWZ_OBSERVER_AT, 1000, 1000, waves, 2, &error));
    NEAR(waves[0].energy_flux, flux, 1e-3 * flux);
    OK(rwz_sample(solver, RWZ_OBSERVER_SCRI, 0, 1000, waves, 2, &error));
    NEAR(waves[0].energy_flux, flux, 1e-6 * flux);

    OK(rwz_spin_weighted_harmonic(2, 2, 0, 0, pair, &error));
    NEAR(pair[0], sqrt(5 / (4 * M_PI)), 1e-15);
    OK(rwz_polarisations(waves, 2, 0, 0, &a, &b, &error));
    NEAR(a, pair[0] * waves[0].strain[0], 1e-14);
    OK(rwz_momentum_flux(waves, 2, pair, &error));
    REQUIRE(hypot(pair[0], pair[1]) > 0 && hypot(pair[0], pair[1]) < flux);

    eob_params params;
    OK(eob_params_init(&params, 1e-3));
    params.flux = RWZ_FLUX_22PN;
    y[1] = 1000 * omega;
    OK(eob_strain(&params, 2, 2, y, pair, &error));
    NEAR(pair[0], waves[0].strain[0], 1e-3);
    OK(eob_rho(&params, 2, 2, 10, &a, &error));
    OK(eob_exact_rho(2, 2, 10, flux, &b, &error));
    NEAR(a, b, 1e-9);
    OK(eob_reduced_flux(&params, y, &a, &error));
    NEAR(a * 6.4e-5, 6.15035753e-5, 1e-12);

    for (int k = 0; k < 50; k++) t[2 * k] = exp(-0.1 * k) * cos(k), t[2 * k + 1] = 0, r[k] = 100 + k, phi[k] = 2 + 3 / r[k];
    OK(rwz_fit_ringdown(t, 50, 1, pair, &error));
    OK(rwz_extrapolate(r, phi, 50, 1, &a, &error));
    NEAR(fabs(pair[0] - 1) + fabs(pair[1] + 0.1) + fabs(a - 2), 0, 1e-9);
    char text[40];
    OK(rwz_dd_evaluate(RWZ_DD_SQRT, (double[]){2, 0}, NULL, pair, &error));
    OK(rwz_dd_format(pair, text, sizeof text, &error));
    REQUIRE(strncmp(text, "1.41421356237309504880168872420", 31) == 0);
    REQUIRE(rwz_dd_evaluate(RWZ_DD_LN, (double[]){-1, 0}, NULL, pair, &error) == RWZ_ERROR_NOT_FINITE);
}

int main(void) {
    char *memory = malloc(BYTES + 1), *other = malloc(BYTES + 5);
    memset(memory, 0xFF, BYTES + 1);
    feenableexcept(FE_INVALID | FE_DIVBYZERO | FE_OVERFLOW);
    reuse_and_threads(memory, other);
    misuse(memory, other);
    worldlines_and_analysis(memory, other);
    printf("checks %d\n", checks);
    free(memory), free(other);
    return 0;
}
