/* The main job as a C host runs it: nu = 1e-3, all modes to l = 8, sampled once in each M. */
#include "../c_examples/check.h"

enum { MODES = 42 };

int main(void) {
    const rwz_orbit orbit = {.size = sizeof orbit, .kind = RWZ_ORBIT_INSPIRAL, .nu = 1e-3, .r0 = 7};
    rwz_config config = {.size = sizeof config};
    rwz_wave waves[MODES] = {{.size = sizeof(rwz_wave)}};
    int32_t modes[2 * MODES], *next = modes;
    double end, ready, u = 0, energy = 0;
    void *memory;
    for (int l = 2; l <= 8; l++)
        for (int m = 0; m <= l; m++) *next++ = l, *next++ = m;
    CHECK(rwz_config_init(&config, RWZ_PRESET_DEFAULT, &orbit, 8, &error));
    config.follow = 1;
    CHECK(rwz_orbit_duration(&orbit, &end, &error));
    rwz_solver *solver = new_solver(&config, modes, MODES, &memory);
    while (u <= end) {
        CHECK(rwz_step(solver, RWZ_DRIVE_ORBIT, NULL, 0, &error));
        CHECK(rwz_sample_until(solver, RWZ_OBSERVER_SCRI, 0, &ready, &error));
        for (; u <= ready; u += 1) {
            CHECK(rwz_sample(solver, RWZ_OBSERVER_SCRI, 0, u, waves, MODES, &error));
            for (int k = 0; k < MODES; k++) energy += waves[k].energy_flux;
        }
    }
    printf("energy %.6f\n", energy);
    free(memory);
    return 0;
}
