/* The flux of a circular orbit at r = 7.9456 M, summed to l = 4, with the modes spread over
 * threads. Solvers share nothing, so the bits do not depend on the number of threads.
 *
 *   cc -fopenmp openmp.c $(pkg-config --cflags --libs rwz) */
#include "check.h"

enum { LMAX = 4 };

int main(void) {
    const rwz_orbit orbit = {.size = sizeof orbit, .kind = RWZ_ORBIT_CIRCULAR, .r0 = 7.9456};
    rwz_config config = {.size = sizeof config};
    double flux[LMAX + 1][LMAX + 1] = {{0}}, total = 0;
    CHECK(rwz_config_init(&config, RWZ_PRESET_DEFAULT, &orbit, LMAX, &error));

#pragma omp parallel for collapse(2) schedule(dynamic)
    for (int l = 2; l <= LMAX; l++)
        for (int m = 1; m <= LMAX; m++)
            if (m <= l) flux[l][m] = circular_flux(&config, l, m);

    for (int l = 2; l <= LMAX; l++)
        for (int m = 1; m <= l; m++) total += flux[l][m];
    printf("edot_inf %.17e\n", total);
    return 0;
}
