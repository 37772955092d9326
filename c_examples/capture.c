/* A body of mass 0.01 M comes in unbound, loses so much in its first passage that it is captured,
 * and merges three passages later. When does (2,2) peak for the last time? */
#include "check.h"

int main(void) {
    const rwz_orbit orbit = {.size = sizeof orbit, .kind = RWZ_ORBIT_ENCOUNTER, .nu = 0.01,
                             .energy = 1.001, .angular_momentum = 4.03, .r0 = 300};
    const int32_t modes[] = {2, 2};
    rwz_config config = {.size = sizeof config};
    rwz_wave wave = {.size = sizeof wave};
    rwz_peak peak = {.size = sizeof peak};
    double end, ready, y[4], rates[4];
    void *memory;

    /* A host that integrates the orbit itself asks eob_rhs for the same force like this. */
    eob_params params;
    CHECK(eob_params_init(&params, orbit.nu));
    params.flux = RWZ_FLUX_5PN + RWZ_NONCIRCULAR;
    CHECK(eob_encounter_data(&params, orbit.energy, orbit.angular_momentum, orbit.r0, y, &error));
    CHECK(eob_rhs(0, y, rates, &params));
    printf("torque %.9e\n", rates[3]);

    CHECK(rwz_config_init(&config, RWZ_PRESET_DEFAULT, &orbit, 2, &error));
    config.follow = 1; /* between its passages the particle goes out to r = 900 */
    CHECK(rwz_orbit_duration(&orbit, &end, &error));
    printf("captured %d\nt_lr %.5f\n", (int)config.plunge, end - 250);
    rwz_solver *solver = new_solver(&config, modes, 1, &memory);

    for (double u = end - 300; u <= end;) { /* from 50 M before the light ring */
        CHECK(rwz_step(solver, RWZ_DRIVE_ORBIT, NULL, 0, &error));
        CHECK(rwz_sample_until(solver, RWZ_OBSERVER_SCRI, 0, &ready, &error));
        for (; u <= ready; u += 0.5) {
            CHECK(rwz_sample(solver, RWZ_OBSERVER_SCRI, 0, u, &wave, 1, &error));
            CHECK(rwz_peak_push(&peak, &wave, &error));
        }
    }
    printf("peak_time %.4f\npeak_amplitude %.7f\n", peak.time, peak.amplitude);
    free(memory);
    return 0;
}
