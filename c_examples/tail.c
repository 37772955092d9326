/* A pulse in l = 3 rings down, and leaves a tail that decays as u^-5 at null infinity and as t^-9
 * at r* = 10 (Price's law). The latter is below the round-off of doubles, so this evolves initial
 * data in double-double, where each value is a pair (hi, lo). */
#include <math.h>

#include "check.h"

int main(void) {
    const rwz_orbit none = {.size = sizeof none};
    const int32_t modes[] = {3, 0};
    rwz_config config = {.size = sizeof config};
    rwz_info info = {.size = sizeof info};
    void *memory;
    CHECK(rwz_config_init(&config, RWZ_PRESET_DEFAULT, &none, 3, &error));
    /* Initial data must vanish in the layers, where the slices are not of constant t. */
    CHECK(rwz_config_fit_initial_data(&config, -2, 16, &error));
    config.precision = RWZ_PRECISION_DD;
    rwz_solver *solver = new_solver(&config, modes, 1, &memory);
    CHECK(rwz_solver_info(solver, &info, &error));

    int64_t length = 2 * info.points;
    double *x = calloc(3 * length, sizeof *x), *psi = x + length, *pi = psi + length;
    CHECK(rwz_grid(solver, RWZ_GRID_RSTAR, x, length, &error));
    for (int i = 0; i < length; i += 2) pi[i] = exp(-(x[i] - 7) * (x[i] - 7));
    CHECK(rwz_set_field(solver, 0, psi, pi, length, &error));

    while (info.time < 1500) {
        CHECK(rwz_step(solver, RWZ_DRIVE_VACUUM, NULL, 0, &error));
        CHECK(rwz_solver_info(solver, &info, &error));
    }
    rwz_wave far = {.size = sizeof far}, near = {.size = sizeof near};
    CHECK(rwz_read(solver, RWZ_OBSERVER_SCRI, 0, 3, 0, &far, &error));
    CHECK(rwz_read(solver, RWZ_OBSERVER_AT, 10, 3, 0, &near, &error));
    char digits[40];
    CHECK(rwz_dd_format((double[]){near.psi[0], near.lo[1]}, digits, sizeof digits, &error));
    printf("power_scri %.3f\n", far.time * far.pi[0] / far.psi[0]);
    printf("power_observer %.3f\npsi_observer %s\n", info.time * near.pi[0] / near.psi[0], digits);
    free(x);
    free(memory);
    return 0;
}
