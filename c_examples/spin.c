/* An inspiral into a hole with the spin 0.9. When does (2,2) peak, and how high? */
#include "check.h"

int main(void) {
    const double spin = 0.9;
    const int32_t modes[] = {2, 2};
    rwz_orbit orbit = {.size = sizeof orbit, .kind = RWZ_ORBIT_INSPIRAL, .nu = 1e-3, .r0 = 3.05};
    rwz_config config = {.size = sizeof config};
    rwz_wave wave = {.size = sizeof wave};
    rwz_peak peak = {.size = sizeof peak};
    double end, ready, r, y[4], rates[4];
    void *memory;

    /* A host that integrates the orbit itself gets its equations of motion like this. */
    eob_params params;
    CHECK(eob_params_init(&params, orbit.nu));
    CHECK(eob_params_set_spin(&params, spin, &error));
    CHECK(eob_initial_data(&params, orbit.r0, y, &error));
    CHECK(eob_rhs(0, y, rates, &params));
    CHECK(rwz_kerr_radius(spin, y[0], &r, &error));
    printf("r %.12f\ntorque %.9e\n", r, rates[3]);

    CHECK(rwz_orbit_set_spin(&orbit, spin, &error));
    CHECK(rwz_config_init(&config, RWZ_PRESET_DEFAULT, &orbit, 2, &error));
    CHECK(rwz_orbit_duration(&orbit, &end, &error));
    rwz_solver *solver = new_solver(&config, modes, 1, &memory);

    for (double u = 0; u <= end;) {
        CHECK(rwz_step(solver, RWZ_DRIVE_ORBIT, NULL, 0, &error));
        CHECK(rwz_sample_until(solver, RWZ_OBSERVER_SCRI, 0, &ready, &error));
        for (; u <= ready; u += 0.5) {
            CHECK(rwz_sample(solver, RWZ_OBSERVER_SCRI, 0, u, &wave, 1, &error));
            CHECK(rwz_peak_push(&peak, &wave, &error));
        }
    }
    printf("t_lr %.5f\npeak_time %.4f\npeak_amplitude %.7f\n", end - 250, peak.time, peak.amplitude);
    free(memory);
    return 0;
}
