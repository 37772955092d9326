/* What the examples share: stop with the library's own message when a call fails. */
#include <rwz.h>
#include <stdio.h>
#include <stdlib.h>

/* Pass `&error` as the last argument of the call. */
#define CHECK(call)                                                                       \
    do {                                                                                  \
        rwz_error error = {.size = sizeof error};                                         \
        int status = (call);                                                              \
        if (status != RWZ_OK) {                                                           \
            fprintf(stderr, "%s:%d: %s: %s\n", __FILE__, __LINE__,                        \
                    rwz_status_message(status), error.message);                           \
            exit(EXIT_FAILURE);                                                           \
        }                                                                                 \
    } while (0)

/* A solver in memory from malloc, which the caller frees. */
static inline rwz_solver *new_solver(const rwz_config *config, const int32_t modes[], int count,
                                     void **memory) {
    int64_t size;
    rwz_solver *solver;
    CHECK(rwz_solver_size(config, modes, count, &size, &error));
    *memory = malloc((size_t)size);
    CHECK(rwz_solver_init(*memory, size, config, modes, count, &solver, &error));
    return solver;
}

/* The energy flux of one mode of a circular orbit, read at u = 0. */
static inline double circular_flux(const rwz_config *config, int l, int m) {
    const int32_t mode[] = {l, m};
    void *memory;
    rwz_solver *solver = new_solver(config, mode, 1, &memory);
    rwz_wave wave = {.size = sizeof wave};
    do {
        CHECK(rwz_step(solver, RWZ_DRIVE_ORBIT, NULL, 0, &error));
        CHECK(rwz_read(solver, RWZ_OBSERVER_SCRI, 0, l, m, &wave, &error));
    } while (wave.time < 0);
    free(memory);
    return wave.energy_flux;
}
