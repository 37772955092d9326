"""Compares what a format's real reader finds with rwz's own files: check.py FORMAT FOLDER."""

import json
import sys
from pathlib import Path

import numpy as np

FORMAT, FOLDER = sys.argv[1], Path(sys.argv[2])
SUMMARY = json.loads((FOLDER / "summary.json").read_text())
NU = SUMMARY["settings"]["nu"]


def ours(ell, m):
    """The times, and R h/M of a mode with either sign of m."""
    u, re, im = np.loadtxt(FOLDER / f"h_l{ell}_m{abs(m)}.txt", unpack=True)
    h = NU * (re + 1j * im)
    return u, h if m >= 0 else (-1) ** ell * h.conj()


def compare(what, theirs, expected, tolerance):
    error = np.max(np.abs(theirs - expected)) / np.max(np.abs(expected))
    print(f"{FORMAT}: {what} differs by {error:.1e} (allowed: {tolerance:.0e})")
    assert error <= tolerance


def check_sxs():
    import rwz
    import scri
    import sxs

    path = str(FOLDER / "rhOverM_rwz.h5")
    h = sxs.load(path, extrapolation_order=2)
    for ell, m in [(2, 2), (2, -1), (3, -3)]:
        compare(f"h({ell},{m})", h.ndarray[:, h.index(ell, m)], ours(ell, m)[1], 1e-15)
    direct = rwz.load(FOLDER).to_sxs()
    compare("to_sxs()", direct.ndarray, h.ndarray, 1e-15)
    w = scri.SpEC.read_from_h5(path + "/Extrapolated_N2.dir")
    assert w.version_hist[0][1] == "Overall sign change in complex strain h."
    energy = np.trapezoid(scri.energy_flux(w), w.t)
    compare("the energy", energy, NU**2 * SUMMARY["energy"], 1e-5)
    spin = np.trapezoid(scri.angular_momentum_flux(w)[:, 2], w.t)
    compare("the angular momentum", spin, NU**2 * SUMMARY["angular_momentum"], 1e-5)
    fluxes = np.loadtxt(FOLDER / "fluxes.txt")
    compare("the momentum flux", scri.momentum_flux(w)[:, :2], NU**2 * fluxes[:, 3:], 1e-4)


def check_multipole():
    from kuibit.simdir import SimDir

    # kuibit integrates psi4 over a periodic window, which spoils the start and costs digits.
    waves = SimDir(str(FOLDER)).gws[1.0]
    for ell, m in [(2, 2), (2, -2), (3, -3)]:
        h = waves.get_strain_lm(ell, m, 150, 0.3, window_function="tukey")
        merger = (h.t > 400) & (h.t < 650)
        compare(f"h({ell},{m})", h.y[merger], ours(ell, m)[1][merger], 1e-2)
    compare("the energy", waves.get_total_energy(150).y[-1], NU**2 * SUMMARY["energy"], 1e-2)
    # kuibit gives the change of the source's angular momentum, which is minus that of the waves.
    spin = -waves.get_total_angular_momentum_z(150).y[-1]
    compare("the angular momentum", spin, NU**2 * SUMMARY["angular_momentum"], 2e-2)


def check_core():
    from watpy.wave.wave import mwaves

    names = [path.name for path in FOLDER.glob("Rh_*.txt")]
    waves = mwaves(path=str(FOLDER), code="core", filenames=names, mass=1.0, f0=0.01)
    for ell, m in [(2, 2), (3, 2)]:
        wave = waves.get(l=ell, m=m)
        compare(f"u({ell},{m})", wave.time_ret(), ours(ell, m)[0], 1e-15)
        compare(f"h({ell},{m})", wave.h, ours(ell, m)[1], 1e-15)
        columns = np.loadtxt(FOLDER / f"Rh_l{ell}_m{m}_rInf.txt", unpack=True)
        compare("the frequency", columns[3][1:2500], wave.phase_diff1()[1:2500], 1e-9)
        compare("the amplitude", columns[4], wave.amplitude(), 1e-15)
        compare("the phase", columns[5][:2500], wave.phase()[:2500], 1e-12)
    # watpy's radius for null infinity is -1, by which hlm_to_strain divides. Face-on, h+ is then
    # minus ours, which is the real part of h22 times a positive number.
    assert waves.radii == [-1.0]
    dominant = [name for name in names if name.startswith("Rh_l2_m2")]
    alone = mwaves(path=str(FOLDER), code="core", filenames=dominant, mass=1.0, f0=0.01)
    plus, expected = alone.hlm_to_strain()[1], ours(2, 2)[1].real
    compare("-h+", -plus / np.max(np.abs(plus)), expected / np.max(np.abs(expected)), 1e-12)
    # watpy differentiates to second order, and its sums are of first order.
    waves.energetics(1.0, NU, 1.0, 0.0)
    compare("the energy", waves.e[-1], NU**2 * SUMMARY["energy"], 5e-3)
    compare("the angular momentum", waves.j[-1], NU**2 * SUMMARY["angular_momentum"], 5e-3)


{"sxs": check_sxs, "multipole": check_multipole, "core": check_core}[FORMAT]()
