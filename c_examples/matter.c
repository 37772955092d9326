/* The host has its own source S on the grid, as a fluid code would. Here S is made so that the
 * answer is known: with g = exp(-(r* - 12)^2/4) and f = exp(-(t - 30)^2/25), Psi = f g solves
 * d^2 Psi/dt^2 - d^2 Psi/dr*^2 + V Psi = S for the odd potential of l = 3. Is Psi = 1 at its peak? */
#include <math.h>

#include "check.h"

static double source(double t, double x) {
    double r, a = (t - 30) / 5, b = (x - 12) / 2;
    CHECK(rwz_radius(x, &r, &error));
    double potential = (1 - 2 / r) * (12 - 6 / r) / (r * r);
    return ((4 * a * a - 2) / 25 - (4 * b * b - 2) / 4 + potential) * exp(-a * a - b * b);
}

int main(void) {
    const rwz_orbit none = {.size = sizeof none};
    const int32_t modes[] = {3, 0}; /* m = 0 has one real field, and l + m is odd */
    rwz_config config = {.size = sizeof config};
    rwz_info info = {.size = sizeof info};
    rwz_wave wave = {.size = sizeof wave};
    void *memory;
    CHECK(rwz_config_init(&config, RWZ_PRESET_DEFAULT, &none, 3, &error));
    config.outer_interface = 24; /* the source must lie between the layers */
    rwz_solver *solver = new_solver(&config, modes, 1, &memory);
    CHECK(rwz_solver_info(solver, &info, &error));

    int64_t length = info.source_times * info.interior_points;
    double times[RWZ_MAX_SOURCE_TIMES], *x = malloc((info.points + length) * sizeof *x), *s = x + info.points;
    CHECK(rwz_grid(solver, RWZ_GRID_RSTAR, x, info.points, &error));
    for (int step = 0; step < lround(30 / info.time_step); step++) {
        CHECK(rwz_source_times(solver, times, RWZ_MAX_SOURCE_TIMES, &error));
        for (int j = 0; j < info.source_times; j++)
            for (int i = 0; i < info.interior_points; i++)
                s[j * info.interior_points + i] = source(times[j], x[info.interior_first + i]);
        CHECK(rwz_step(solver, RWZ_DRIVE_MATTER, s, length, &error));
    }
    CHECK(rwz_read(solver, RWZ_OBSERVER_AT, 12, 3, 0, &wave, &error));
    printf("psi %.9f\n", wave.psi[0]);
    free(x);
    free(memory);
    return 0;
}
