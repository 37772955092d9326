/* The main job as a C host runs it: nu = 1e-3, all modes to l = 8, sampled once in each M. */
#include "../c_examples/check.h"

enum { MODES = 42 };

/* The energy in the modes with l from lmin to lmax, up to the time `end`. */
static double energy(const rwz_orbit *orbit, int lmin, int lmax, double end) {
    rwz_config config = {.size = sizeof config};
    rwz_wave waves[MODES] = {{.size = sizeof(rwz_wave)}};
    int32_t modes[2 * MODES], count = 0;
    double ready, u = 0, sum = 0;
    void *memory;
    for (int l = lmin; l <= lmax; l++)
        for (int m = 0; m <= l; m++, count++) modes[2 * count] = l, modes[2 * count + 1] = m;
    CHECK(rwz_config_init(&config, RWZ_PRESET_DEFAULT, orbit, lmax, &error));
    config.follow = 1;
    config.lmin = lmin;
    rwz_solver *solver = new_solver(&config, modes, count, &memory);
    while (u <= end) {
        CHECK(rwz_step(solver, RWZ_DRIVE_ORBIT, NULL, 0, &error));
        CHECK(rwz_sample_until(solver, RWZ_OBSERVER_SCRI, 0, &ready, &error));
        for (; u <= ready; u += 1) {
            CHECK(rwz_sample(solver, RWZ_OBSERVER_SCRI, 0, u, waves, count, &error));
            for (int k = 0; k < count; k++) sum += waves[k].energy_flux;
        }
    }
    free(memory);
    return sum;
}

int main(void) {
    const rwz_orbit orbit = {.size = sizeof orbit, .kind = RWZ_ORBIT_INSPIRAL, .nu = 1e-3, .r0 = 7};
    double end;
    CHECK(rwz_orbit_duration(&orbit, &end, &error));
    printf("energy %.6f\n", energy(&orbit, 2, 4, end) + energy(&orbit, 5, 8, end));
    return 0;
}
