/* A scalar field in l = 1, with a bump in its potential at r* = 40. A pulse starts at r* = 7. How
 * strong is the field at r* = 10 when the first echo is back, at t = 66, with and without the bump? */
#include <math.h>

#include "check.h"

static double field_at_echo(double height) {
    const rwz_orbit none = {.size = sizeof none};
    const int32_t modes[] = {1, 0};
    rwz_config config = {.size = sizeof config};
    rwz_info info = {.size = sizeof info};
    void *memory;
    CHECK(rwz_config_init(&config, RWZ_PRESET_FINE, &none, 1, &error));
    config.field = RWZ_FIELD_SCALAR;
    config.own_potential = 1;
    /* Both the pulse and the bump must lie between the layers. */
    CHECK(rwz_config_fit_initial_data(&config, 0, 55, &error));
    rwz_solver *solver = new_solver(&config, modes, 1, &memory);
    CHECK(rwz_solver_info(solver, &info, &error));

    int64_t n = info.points;
    double *x = calloc(4 * n, sizeof *x), *v = x + n, *psi = v + n, *pi = psi + n, growth_rate;
    CHECK(rwz_grid(solver, RWZ_GRID_RSTAR, x, n, &error));
    CHECK(rwz_get_potential(solver, 1, 0, v, n, &error));
    for (int i = 0; i < n; i++) {
        v[i] += height * exp(-(x[i] - 40) * (x[i] - 40) / 4);
        pi[i] = exp(-(x[i] - 7) * (x[i] - 7));
    }
    CHECK(rwz_set_potential(solver, 1, 0, v, n, &growth_rate, &error));
    CHECK(rwz_set_field(solver, 0, psi, pi, n, &error));

    rwz_wave wave = {.size = sizeof wave};
    for (long step = 0; step < lround(66 / info.time_step); step++)
        CHECK(rwz_step(solver, RWZ_DRIVE_VACUUM, NULL, 0, &error));
    CHECK(rwz_read(solver, RWZ_OBSERVER_AT, 10, 1, 0, &wave, &error));
    free(x);
    free(memory);
    return wave.psi[0];
}

int main(void) {
    printf("with_bump %.9e\nwithout %.9e\n", field_at_echo(0.01), field_at_echo(0));
    return 0;
}
