"""The functions against the command, and their input."""

import inspect
import json
import re
import runpy
import subprocess
import sys
import threading
import time
from pathlib import Path

import numpy as np
import pytest
import rwz
from conftest import ROOT, command, contents, reference

CASES = [
    ("inspiral --nu 1e-3", dict(nu=1e-3)),
    (
        "inspiral --nu 0.02 --p 7.6 --e 0.4 --modes 2,2 3,1 --check --psi4 --observer 50.5 --format sxs,core,rwzhyp",
        dict(nu=0.02, p=7.6, e=0.4, modes=[(2, 2), (3, 1)], check=True, psi4=True, observer=50.5, format=["sxs", "core", "rwzhyp"]),
    ),
    ("circular --r0 10 --lmax 2 --precision dd --inclination 1", dict(r0=10, lmax=2, precision="dd", inclination=1)),
    ("eccentric --p 10 --e 0.3 --modes 2,2 --precision f32", dict(p=10, e=0.3, modes=(2, 2), precision="f32")),
    ("geodesic --lso-plunge --r0 5.5 --lmax 2", dict(lso_plunge=True, r0=np.float32(5.5), lmax=np.int64(2))),
    ("circular --spin 0.5 --r0 6 --modes 2,2", dict(spin=0.5, r0=6, modes=(2, 2))),
    ("tail --spin 0.5 --l 2 --m -1 --t-end 300", dict(spin=0.5, l=2, m=-1, t_end=300)),
    ("tail --l 1 --field scalar --observer -5,20", dict(l=1, field="scalar", observer=np.array([-5, 20]))),
]  # fmt: skip


@pytest.mark.parametrize("line, keywords", CASES)
def test_a_function_gives_the_bytes_of_its_command(line, keywords):
    command(f"{line} --out theirs")
    run = getattr(rwz, line.split()[0])(**keywords)
    assert run.summary == json.loads(Path("theirs/summary.json").read_text())
    run.save("ours")
    rwz.load("theirs").save("again")
    assert contents("ours") == contents("theirs")
    # The 32nd digit of a double-double does not survive being read.
    first, second = (
        re.sub(rb"(\.\d{26})\d+", rb"\1", b"".join(contents(own).values()))
        for own in ["theirs", "again"]
    )
    assert first == second


def test_the_waveform_matches_the_reference():
    run, exact = rwz.inspiral(1e-2, lmax=3, dt_out=5), reference("inspiral_nu1e-2", 3, 3)
    rows = np.searchsorted(run.u, exact[:, 0])
    assert abs(run.h[3, 3][rows] - exact[:, 1] - 1j * exact[:, 2]).max() < 1e-7
    assert np.array_equal(run.h[3, -3], -run.h[3, 3].conj())


def test_every_option_is_a_keyword_and_the_stubs_are_current():
    for name in ["inspiral", "circular", "eccentric", "geodesic", "worldline", "tail", "reproduce"]:
        words = [
            line.split()[0]
            for line in command(f"{name} --help").stdout.splitlines()
            if line.startswith("      --")
        ]
        flags = {word[2:].replace("-", "_") for word in words}
        assert flags - set(inspect.signature(getattr(rwz, name)).parameters) == {"json"}
    writer = runpy.run_path(ROOT / "python" / "write_stubs.py")
    assert writer["stubs"]() == writer["PATH"].read_text(encoding="utf-8"), "run `make stubs`"
    assert "in M" in rwz.circular.__doc__ and (Path(rwz.__file__).parent / "py.typed").exists()


@pytest.mark.parametrize(
    "keywords, phrase",
    [
        (dict(nu=-1), "nu = -1"),
        (dict(nu=float("nan")), "NaN"),
        (dict(nu="0.01"), "must be a number"),
        (dict(nu=1e-2, p=6.5, e=0.5), "separatrix"),
        (dict(nu=1e-2, lmax=2.5), "whole number"),
        (dict(nu=1e-2, lmax=-3), "-3"),
        (dict(nu=1e-2, modes=[]), "empty"),
        (dict(nu=1e-2, modes=[(2, 3)]), "m = 3"),
        (dict(nu=1e-2, preset="best"), "fine"),
        (dict(nu=1e-2, check="no"), "True or False"),
        (dict(nu=1e-2, resume=True), "give out"),
        (dict(nu=1e-6, r0=7, dt_out=0.03), "GB of memory"),
    ],
)
def test_bad_input_is_a_value_error(keywords, phrase):
    with pytest.raises(ValueError, match=phrase):
        rwz.inspiral(**keywords)


def test_an_unknown_keyword_is_a_type_error():
    with pytest.raises(TypeError, match="radius"):
        rwz.circular(r0=10, radius=10)


def test_warnings_go_through_warnings_and_point_at_the_caller():
    with pytest.warns(rwz.RwzWarning) as caught:
        run = rwz.inspiral(nu=0.05, r0=8, modes=[(2, 2)])
    assert [str(own.message) for own in caught] == run.summary["warnings"]
    assert len(caught) == 2 and caught[0].filename == __file__


def test_a_worldline_may_be_arrays_of_any_kind():
    t = np.arange(-700, 200)
    r, phi = np.full(len(t), 10, dtype=np.float32), (np.repeat(t, 2) / 10**1.5)[::2]
    records = np.rec.fromarrays([t, r, phi], names="t,r,phi")
    forms = [
        (t, r, phi),
        {"phi": list(phi), "t": t, "r": r},
        np.array([t, r, phi]).T,
        [t, r, phi],
        records,
    ]
    fluxes = [rwz.worldline(form, modes=[(2, 2)]).fluxes.edot[0] for form in forms]
    assert len(set(fluxes)) == 1
    assert fluxes[0] == pytest.approx(reference("circular_fluxes", 10, 2, 2)[0, 0], rel=1e-6)
    r[12] = np.nan
    with pytest.raises(ValueError, match="the worldline: row 12"):
        rwz.worldline({"t": t, "r": r, "phi": phi})
    for bad in [(t, r[:5], phi), t, (t, r, 1j * phi), {}]:
        with pytest.raises(ValueError, match="the worldline"):
            rwz.worldline(bad)


def test_a_trajectory_gives_its_waves_back():
    run = rwz.inspiral(nu=2e-2, modes=[(2, 2)])
    again = rwz.worldline(run.trajectory, modes=[(2, 2)])
    assert abs(again.h[2, 2] - run.h[2, 2]).max() < 1e-7


def test_a_potential_may_be_arrays():
    rstar = np.linspace(30, 50, 201)
    bump = 0.01 * np.exp(-((rstar - 40) ** 2) / 2)
    np.savetxt("bump.txt", np.transpose([rstar, bump]), header="rstar v")
    runs = [
        rwz.tail(2, potential=own, t_end=100) for own in [Path("bump.txt"), (rstar, bump), None]
    ]
    from_file, from_arrays, without = (run.tail[10].psi for run in runs)
    assert np.array_equal(from_file, from_arrays) and abs(from_file - without).max() > 1e-3


def test_progress_is_shown_or_handed_on(capsys):
    shares = []
    rwz.inspiral(nu=1e-3, progress=shares.append, threads=1)
    assert shares == sorted(shares) and 0 < shares[-2] < 1 == shares[-1]
    assert capsys.readouterr().err == ""
    rwz.inspiral(nu=1e-2, lmax=2, progress=True)
    assert "expected time" in (shown := capsys.readouterr().err) and "%" in shown


def test_python_runs_on_meanwhile():
    thread = threading.Thread(target=rwz.inspiral, kwargs=dict(nu=1e-3, threads=1))
    thread.start()
    turns = 0
    while thread.is_alive():
        time.sleep(0.001)
        turns += 1
    assert turns > 100


@pytest.mark.parametrize("nu", [1e-5, 1e-8])
def test_ctrl_c_stops_a_run_or_its_set_up_within_a_second(nu):
    script = f"""
import rwz, signal, threading, time
signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job starts without it
threading.Timer(0.5, signal.raise_signal, [signal.SIGINT]).start()
start = time.monotonic()
try:
    rwz.inspiral(nu={nu}, r0=6.3, dt_out=1000, modes=[(2, 2)], t_end=None if {nu} > 1e-6 else 3e6, precision="dd")
except KeyboardInterrupt:
    print(time.monotonic() - start - 0.5)
"""
    assert float(subprocess.check_output([sys.executable, "-c", script], timeout=100)) < 1


def test_a_run_in_a_folder_stops_and_resumes():
    def stop(share):
        if share > 0.05:
            raise KeyboardInterrupt

    keywords = dict(nu=1e-3, lmax=3, precision="dd", dt_out=5, out="out")
    with pytest.raises(KeyboardInterrupt):
        rwz.inspiral(**keywords, progress=stop)
    with pytest.raises(FileNotFoundError, match="unfinished"):
        rwz.load("out")
    shares = []
    run = rwz.inspiral(**keywords, resume=True, progress=shares.append)
    assert min(share for share in shares if share > 0) > 0.05
    assert run.summary["t_lr"] == pytest.approx(4308.3969, abs=1e-3)
    with pytest.raises(ValueError, match="already holds results"):
        rwz.inspiral(**keywords)


def test_reproduce_reports_the_commands_errors():
    with pytest.raises(ValueError, match="threads = 0"):
        rwz.reproduce(threads=0)
