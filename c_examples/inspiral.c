/* A body of mass 0.01 M spirals in from r = 7 M and merges. What is its (2,2) waveform at regular
 * times, when does that peak, and how fast does the remnant recoil, counting l <= 3? */
#include "check.h"

enum { MODES = 7, DOMINANT = 2 };

int main(void) {
    const rwz_orbit orbit = {.size = sizeof orbit, .kind = RWZ_ORBIT_INSPIRAL, .nu = 0.01, .r0 = 7};
    const int32_t modes[2 * MODES] = {2, 0, 2, 1, 2, 2, 3, 0, 3, 1, 3, 2, 3, 3};
    rwz_config config = {.size = sizeof config};
    double end, ready, u = 0;
    void *memory;
    CHECK(rwz_config_init(&config, RWZ_PRESET_DEFAULT, &orbit, 3, &error));
    config.follow = 1; /* a coarser grid serves until the plunge */
    CHECK(rwz_orbit_duration(&orbit, &end, &error));
    rwz_solver *solver = new_solver(&config, modes, MODES, &memory);

    rwz_wave waves[MODES] = {{.size = sizeof(rwz_wave)}};
    rwz_recoil recoil = {.size = sizeof recoil, .from_inspiral = 1};
    rwz_peak peak = {.size = sizeof peak};
    while (u <= end) {
        CHECK(rwz_step(solver, RWZ_DRIVE_ORBIT, NULL, 0, &error));
        CHECK(rwz_sample_until(solver, RWZ_OBSERVER_SCRI, 0, &ready, &error));
        for (; u <= ready; u += 0.5) {
            CHECK(rwz_sample(solver, RWZ_OBSERVER_SCRI, 0, u, waves, MODES, &error));
            CHECK(rwz_recoil_push(&recoil, waves, MODES, &error));
            CHECK(rwz_peak_push(&peak, &waves[DOMINANT], &error));
            if ((long)(2 * u) % 200 == 0) printf("h22_re_%g %.11e\n", u, waves[DOMINANT].strain[0]);
        }
    }
    printf("peak_time %.4f\npeak_amplitude %.7f\n", peak.time, peak.amplitude);
    printf("kick_max %.7f\n", recoil.max_speed);
    free(memory);
    return 0;
}
