"""What a run offers."""

import pickle
import re
import shutil
import subprocess
import sys
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest
import rwz
from conftest import ROOT, command


@pytest.fixture(scope="module")
def run():
    return rwz.inspiral(nu=1e-2, lmax=3, observer=[200], dt_out=0.5)


def test_its_parts_agree(run):
    rate = np.gradient(run.h[2, 2], run.u, edge_order=2)
    assert abs(np.gradient(rate, run.u) - run.psi4[2, 2])[2:-2].max() < 2e-3
    assert run.fluxes.edot.sum() * 0.5 == pytest.approx(run.summary["energy"], rel=1e-3)
    assert np.interp(run.summary["t_lr"], run.trajectory.t, run.trajectory["r"]) == pytest.approx(
        3, abs=1e-3
    )
    assert 1e-2 < abs(run.observers[200].h[2, 2] - run.h[2, 2]).max() < 0.2
    assert len(run.h) == 12 and (2, -1) in run.h
    with pytest.raises(KeyError, match=r"\(4,4\) was not evolved"):
        run.h[4, 4]
    assert "t_lr" in repr(run) and len(repr(run).splitlines()) < 25


def test_polarisations_are_those_of_the_command(run):
    command(
        "inspiral --nu 1e-2 --lmax 3 --observer 200 --dt-out 0.5 --inclination 0.7 --azimuth 2 --mass 1e6 --distance 50"
    )
    ours = run.polarisations(0.7, 2, mass=1e6, distance=50)
    for own, theirs in zip(ours, np.loadtxt("rwz-out/polarisations.txt").T, strict=True):
        assert abs(own - theirs).max() < 1e-13 * abs(theirs).max()
    assert np.array_equal(run.polarisations().time, run.u)
    for keywords in [dict(inclination=45), dict(mass=1e6), dict(mass=-1, distance=1)]:
        with pytest.raises(ValueError):
            run.polarisations(**keywords)


def test_it_pickles(run):
    copy = pickle.loads(pickle.dumps(run))
    assert copy.summary == run.summary and np.array_equal(copy.psi4[3, 1], run.psi4[3, 1])
    assert np.array_equal(copy.trajectory.phi, run.trajectory.phi)


def test_double_double_keeps_both_halves():
    run = rwz.tail(l=2, precision="dd", t_end=50)
    run.save("out")
    written = Fraction(Path("out/tail_scri.txt").read_text().splitlines()[-1].split()[1])
    for own in [run, rwz.load("out")]:
        high, low = own.tail["scri"].psi[-1], own.lo.tail["scri"].psi[-1]
        assert low != 0 and abs((Fraction(high) + Fraction(low)) / written - 1) < 1e-30


def test_a_folder_of_release_0_1_0_loads_and_saves():
    old = rwz.load(ROOT / "tests" / "data" / "finished-v1")
    new = rwz.circular(r0=10, modes=[(2, 2)], dt_out=20, observer=50)
    assert old.summary["version"] == "0.1.0" and abs(old.h[2, 2] - new.h[2, 2]).max() < 1e-8
    assert abs(old.observers[50].psi4[2, -2] - new.observers[50].psi4[2, -2]).max() < 1e-8
    old.save("copy")
    assert np.array_equal(rwz.load("copy").h[2, 2], old.h[2, 2])


def test_a_damaged_folder_names_its_file(run):
    run.save("out")
    with pytest.raises(ValueError, match="already holds results"):
        run.save("out")
    with pytest.raises(AttributeError, match="only if the run asked"):
        _ = rwz.load("out").psi4
    text = Path("out/h_l2_m2.txt").read_text()
    for damaged in [
        text[: text.rindex("\n", 0, 9000) + 1],
        text + "1 2\n",
        text.replace("#", ""),
        "",
    ]:
        Path("out/h_l2_m2.txt").write_text(damaged)
        with pytest.raises(ValueError, match="h_l2_m2.txt is damaged"):
            rwz.load("out")
    Path("out/h_l2_m2.txt").write_bytes(text.replace("\n", "\r\n").encode("utf-8-sig"))
    assert np.array_equal(rwz.load("out").h[2, 2], run.h[2, 2])
    shutil.rmtree("out")
    with pytest.raises(FileNotFoundError, match="no run"):
        rwz.load("out")


def test_plots_show_the_waves(run):
    whole, merger = run.plot().axes
    assert np.array_equal(whole.lines[0].get_ydata(), run.h[2, 2].real)
    assert merger.get_xlim()[0] > 400
    assert len(rwz.tail(l=2, t_end=200).plot().axes[0].lines) == 3


def test_a_missing_package_is_named(run, monkeypatch):
    monkeypatch.setitem(sys.modules, "sxs", None)
    with pytest.raises(ImportError, match="pip install sxs"):
        run.to_sxs()


def test_the_survey_runs_on_a_local_cluster():
    output = subprocess.check_output(
        [sys.executable, ROOT / "python/examples/sweep.py"], timeout=300
    )
    rows = np.loadtxt(output.decode().splitlines(), skiprows=1)
    alone = rwz.inspiral(nu=1e-2, p=7.7, e=0.5, modes=[(2, 2)]).summary["modes"][0]
    assert rows.shape == (4, 3) and rows[2, 2] == pytest.approx(alone["peak_amplitude"], abs=1e-6)


@pytest.mark.parametrize("page", ["README.md", "docs/python.md", "docs/spin.md"])
def test_the_python_in_the_docs_runs(page):
    blocks = re.findall(
        r"```python\n(.*?)```", (ROOT / page).read_text(encoding="utf-8"), re.DOTALL
    )
    assert blocks
    exec("\n".join(blocks), {})
