/* A circular orbit with no C library at all, on x86-64 Linux. The exit status says whether the
 * flux is right. The host supplies the few functions that the library imports. */
#include <rwz.h>
#include <stddef.h>

static void __attribute__((noreturn)) leave(long status) {
    for (;;) __asm__ volatile("syscall" : : "a"(60L), "D"(status) : "rcx", "r11");
}

void abort(void) { leave(3); }

void *memset(void *to, int byte, size_t count) {
    while (count--) ((char *)to)[count] = (char)byte;
    return to;
}

void *memcpy(void *to, const void *from, size_t count) {
    for (size_t i = 0; i < count; i++) ((char *)to)[i] = ((const char *)from)[i];
    return to;
}

void *memmove(void *to, const void *from, size_t count) {
    if (to < from) return memcpy(to, from, count);
    while (count--) ((char *)to)[count] = ((const char *)from)[count];
    return to;
}

int memcmp(const void *a, const void *b, size_t count) {
    const unsigned char *x = a, *y = b;
    while (count && *x == *y) count--, x++, y++;
    return count ? *x - *y : 0;
}

int bcmp(const void *a, const void *b, size_t count) { return memcmp(a, b, count); }

static char memory[100000];

void __attribute__((force_align_arg_pointer)) _start(void) {
    const rwz_orbit orbit = {.size = sizeof orbit, .kind = RWZ_ORBIT_CIRCULAR, .r0 = 10};
    const int32_t modes[] = {2, 2};
    rwz_config config = {.size = sizeof config};
    rwz_wave wave = {.size = sizeof wave, .time = -1};
    rwz_solver *solver;
    int failed = rwz_config_init(&config, RWZ_PRESET_DEFAULT, &orbit, 2, NULL) ||
                 rwz_solver_init(memory, sizeof memory, &config, modes, 1, &solver, NULL);
    while (!failed && wave.time < 0)
        failed = rwz_step(solver, RWZ_DRIVE_ORBIT, NULL, 0, NULL) ||
                 rwz_read(solver, RWZ_OBSERVER_SCRI, 0, 2, 2, &wave, NULL);
    leave(failed || !(wave.energy_flux > 5.3687954e-5 && wave.energy_flux < 5.3687956e-5));
}
