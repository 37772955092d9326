/* The host moves the particle itself: GSL integrates eob_rhs, and the states drive the waves.
 * What is the (2,2) strain just before and after the merger, for nu = 0.01?
 *
 *   cc own_integrator.c $(pkg-config --cflags --libs rwz gsl) */
#include <gsl/gsl_odeiv2.h>
#include <string.h>

#include "check.h"

int main(void) {
    const rwz_orbit none = {.size = sizeof none};
    const int32_t modes[] = {2, 2};
    rwz_config config = {.size = sizeof config};
    rwz_info info = {.size = sizeof info};
    rwz_wave wave = {.size = sizeof wave};
    eob_params params;
    double t = 0, y[4], times[RWZ_MAX_SOURCE_TIMES], states[RWZ_MAX_SOURCE_TIMES][4], ready, u = 550;
    void *memory;
    CHECK(eob_params_init(&params, 0.01));
    CHECK(eob_initial_data(&params, 7, y, &error));
    CHECK(rwz_config_init(&config, RWZ_PRESET_DEFAULT, &none, 2, &error));
    CHECK(rwz_config_fit_source(&config, -50, 10, &error)); /* falls in from r* < 10 */
    rwz_solver *solver = new_solver(&config, modes, 1, &memory);
    CHECK(rwz_solver_info(solver, &info, &error));

    /* The source is switched on along the orbit's past, so first integrate backward. */
    gsl_odeiv2_system system = {eob_rhs, NULL, 4, &params};
    gsl_odeiv2_driver *gsl = gsl_odeiv2_driver_alloc_y_new(&system, gsl_odeiv2_step_rk8pd, -1, 1e-14, 0);
    if (gsl_odeiv2_driver_apply(gsl, &t, config.start_time, y)) return EXIT_FAILURE;
    gsl_odeiv2_driver_reset_hstart(gsl, 1);

    while (u <= 600) {
        CHECK(rwz_source_times(solver, times, RWZ_MAX_SOURCE_TIMES, &error));
        for (int j = 0; j < info.source_times; j++) {
            if (gsl_odeiv2_driver_apply(gsl, &t, times[j], y)) return EXIT_FAILURE;
            memcpy(states[j], y, sizeof y);
        }
        CHECK(rwz_step(solver, RWZ_DRIVE_PARTICLES, states[0], 4 * info.source_times, &error));
        CHECK(rwz_sample_until(solver, RWZ_OBSERVER_SCRI, 0, &ready, &error));
        if (u > ready) continue;
        CHECK(rwz_sample(solver, RWZ_OBSERVER_SCRI, 0, u, &wave, 1, &error));
        printf("h22_re_%g %.11e\n", u, wave.strain[0]);
        u += 50;
    }
    gsl_odeiv2_driver_free(gsl);
    free(memory);
    return 0;
}
