"""rwz against the frequency-domain code pybhpt, at equal modes and accuracy: `make bench-peer`.

Both find the energy flux at infinity of a bound orbit, in all modes up to LMAX, on one thread.
pybhpt is given its best case: the harmonics that it needs, and the fewest samples of the orbit
that will do, are found beforehand and are not timed. rwz is timed as a whole process.
"""

import functools
import json
import subprocess
import sys
import tempfile
import time

from pybhpt.flux import FluxMode
from pybhpt.geo import KerrGeodesic
from pybhpt.teuk import TeukolskyMode

P = 10.0
LMAX = 4
ACCURACY = 1e-8
MOST_SAMPLES = 8192

# The indices (l, m, n) of the frequency m Omega_phi + n Omega_r.
Harmonic = tuple[int, int, int]


def flux(orbit: KerrGeodesic, harmonic: Harmonic, samples: int) -> float:
    """That of a harmonic and of its mirror image (l, -m, -n)."""
    degree, m, n = harmonic
    mode = TeukolskyMode(-2, degree, m, 0, n, orbit)
    mode.solve(orbit, nsamples=samples)
    return 2 * float(FluxMode(orbit, mode).energy["I"])


@functools.cache
def sampled_orbit(e: float, samples: int) -> KerrGeodesic:
    return KerrGeodesic(0.0, P, e, 1.0, samples)


def resolved_flux(e: float, harmonic: Harmonic) -> float:
    """The flux from 16 or more samples for each cycle of the harmonic. Fewer would alias it."""
    samples = max(512, 1 << (16 * abs(harmonic[2])).bit_length())
    if samples > MOST_SAMPLES:
        sys.exit(f"pybhpt's spectrum at e = {e} has not died away by the harmonic {harmonic}")
    return flux(sampled_orbit(e, samples), harmonic, samples)


def spectrum(e: float) -> dict[Harmonic, float]:
    """Every harmonic that counts, found by going up and down in n until the flux has died away."""
    modes = [(degree, m) for degree in range(2, LMAX + 1) for m in range(degree + 1)]
    if e == 0:
        return {(*mode, 0): resolved_flux(e, (*mode, 0)) for mode in modes if mode[1] > 0}
    negligible = 1e-5 * ACCURACY * 6.4 / P**5 * (1 - e * e) ** 1.5
    found = {}
    for degree, m in modes:
        # Near periapsis the particle radiates at about this harmonic.
        peak = m * (1 + e) ** 0.5 / (1 - e) ** 1.5
        for n, step in [(0, 1), (-1, -1)] if m > 0 else [(1, 1)]:
            quiet = 0
            while quiet < 8 or 0 <= n < peak:
                found[degree, m, n] = resolved_flux(e, (degree, m, n))
                quiet = quiet + 1 if found[degree, m, n] < negligible else 0
                n += step
    return found


def time_pybhpt(e: float, fluxes: dict[Harmonic, float]) -> tuple[float, int]:
    """Its seconds, and the number of harmonics that it needs."""
    total, needed, dropped = sum(fluxes.values()), [], 0.0
    for harmonic in sorted(fluxes, key=fluxes.__getitem__):
        dropped += fluxes[harmonic]
        if dropped > 0.5 * ACCURACY * total:
            needed.append(harmonic)
    # Aliasing inflates the highest harmonics, so with those first a poor trial ends early.
    needed.sort(key=lambda harmonic: -abs(harmonic[2]))
    samples = 16
    while True:
        start = time.perf_counter()
        orbit = KerrGeodesic(0.0, P, e, 1.0, samples)
        found = 0.0
        for harmonic in needed:
            found += flux(orbit, harmonic, samples)
            if found > (1 + ACCURACY) * total:
                break
        if abs(found / total - 1) < ACCURACY:
            return time.perf_counter() - start, len(needed)
        if samples == MOST_SAMPLES:
            sys.exit(f"pybhpt does not reach {ACCURACY} at e = {e}")
        samples *= 2


def time_rwz(program: str, e: float, total: float) -> tuple[float, float]:
    """The seconds and the error of the cheapest preset that is accurate enough."""
    for preset in ["fast", "default", "fine"]:
        with tempfile.TemporaryDirectory() as folder:
            options = f"eccentric --p {P} --e {e} --lmax {LMAX} --threads 1 --preset {preset}"
            start = time.perf_counter()
            command = [program, *options.split(), "--json", "--out", folder]
            output = subprocess.run(command, capture_output=True, check=True).stdout
            seconds = time.perf_counter() - start
        error = abs(json.loads(output)["edot_inf"] / total - 1)
        if error < ACCURACY:
            return seconds, error
    sys.exit(f"rwz is off by {error:.0e} at e = {e}")


def main() -> None:
    print("| e | Harmonics | pybhpt | rwz | Ratio | rwz's error |\n|---|---|---|---|---|---|")
    for e in [0.0, 0.1, 0.3, 0.5, 0.6, 0.7, 0.8, 0.9]:
        fluxes = spectrum(e)
        theirs, count = time_pybhpt(e, fluxes)
        ours, error = time_rwz(sys.argv[1], e, sum(fluxes.values()))
        row = f"| {e} | {count} | {theirs:.3f} s | {ours:.2f} s | {theirs / ours:.2f} |"
        print(f"{row} {error:.0e} |", flush=True)


if __name__ == "__main__":
    main()
