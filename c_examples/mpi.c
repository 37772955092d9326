/* The flux of a circular orbit at r = 7.9456 M, summed to l = 4, with the modes spread over MPI
 * ranks, as for a run that outgrows one machine. On machines with the same backend, the bits do
 * not depend on the number of ranks.
 *
 *   mpicc mpi.c $(pkg-config --cflags --libs rwz) && mpirun -n 2 ./a.out */
#include <mpi.h>

#include "check.h"

enum { LMAX = 4, MODES = 9 };

int main(int argc, char **argv) {
    int rank, ranks, index = 0;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &ranks);

    const rwz_orbit orbit = {.size = sizeof orbit, .kind = RWZ_ORBIT_CIRCULAR, .r0 = 7.9456};
    rwz_config config = {.size = sizeof config};
    double own[MODES] = {0}, flux[MODES], total = 0;
    CHECK(rwz_config_init(&config, RWZ_PRESET_DEFAULT, &orbit, LMAX, &error));
    for (int l = 2; l <= LMAX; l++)
        for (int m = 1; m <= l; m++, index++)
            if (index % ranks == rank) own[index] = circular_flux(&config, l, m);

    /* Each entry is nonzero on one rank, so this is exact. The sum then has a fixed order. */
    MPI_Reduce(own, flux, MODES, MPI_DOUBLE, MPI_SUM, 0, MPI_COMM_WORLD);
    if (rank == 0) {
        for (index = 0; index < MODES; index++) total += flux[index];
        printf("edot_inf %.17e\n", total);
    }
    MPI_Finalize();
    return 0;
}
