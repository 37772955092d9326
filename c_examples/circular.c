/* How much power does a small body on a circular orbit at r = 10 M radiate in the (2,2) mode, to
 * infinity and into the hole? All memory is one static buffer.
 *
 *   cc circular.c $(pkg-config --cflags --libs rwz) */
#include "check.h"

static char memory[100000];

int main(void) {
    const rwz_orbit orbit = {.size = sizeof orbit, .kind = RWZ_ORBIT_CIRCULAR, .r0 = 10};
    const int32_t modes[] = {2, 2};
    rwz_config config = {.size = sizeof config};
    rwz_solver *solver;
    CHECK(rwz_config_init(&config, RWZ_PRESET_DEFAULT, &orbit, 2, &error));
    CHECK(rwz_solver_init(memory, sizeof memory, &config, modes, 1, &solver, &error));

    /* The source is switched on in the past. From u = 0 on the waves are steady. */
    rwz_wave far = {.size = sizeof far}, near = {.size = sizeof near};
    do {
        CHECK(rwz_step(solver, RWZ_DRIVE_ORBIT, NULL, 0, &error));
        CHECK(rwz_read(solver, RWZ_OBSERVER_SCRI, 0, 2, 2, &far, &error));
    } while (far.time < 0);
    CHECK(rwz_read(solver, RWZ_OBSERVER_HORIZON, 0, 2, 2, &near, &error));

    printf("edot_inf %.10e\nedot_hor %.10e\n", far.energy_flux, near.energy_flux);
    return 0;
}
