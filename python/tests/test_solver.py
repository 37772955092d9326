"""The solver and the equations of motion."""

import pickle

import numpy as np
import pytest
import rwz
from conftest import reference
from scipy.integrate import solve_ivp

TIGHT = dict(method="DOP853", rtol=1e-13, atol=1e-13, dense_output=True)


def light_ring(t, y, *parameters):
    return y[0] - (3 - 2 * np.log(2))


light_ring.terminal = True


def test_scipy_integrates_an_inspiral_that_drives_the_solver():
    start = rwz.eob_initial_data(1e-2, r0=7)
    past, future = (
        solve_ivp(rwz.eob_rhs, (0, end), start, args=(1e-2,), **TIGHT).sol for end in (-601, 700)
    )
    solver = rwz.Solver([(2, 2)], source=(-50, 10))
    while solver.sample_until() < 600:
        solver.step(lambda t: past(t) if t < 0 else future(t))
    re, im = reference("inspiral_nu1e-2", 2, 2, 600)[0]
    assert solver.sample(600)[2, 2].h == pytest.approx(complex(re, im), abs=1e-6)


def test_the_noncircular_force_merges_on_time():
    start = rwz.eob_initial_data(1e-2, p=8, e=0.3)
    orbit = solve_ivp(
        rwz.eob_rhs,
        (0, 1e4),
        start,
        args=(1e-2, "5pn", True),
        events=light_ring,
        vectorized=True,
        **TIGHT,
    )
    assert orbit.t[-1] == pytest.approx(reference("noncircular", 1e-2, 8, 0.3)[0, 3], rel=1e-8)


def test_initial_data_ring_and_a_pickled_solver_goes_on():
    solver = rwz.Solver([(2, 2)], initial_data=(0, 15))
    pulse = np.exp(-((solver.rstar - 7) ** 2))
    solver.set_field((2, 2), np.zeros(len(pulse), dtype=int), 2j * pulse)
    assert np.array_equal(solver.get_field((2, 2))[1], 2j * pulse)
    solver, values = pickle.loads(pickle.dumps(solver)), []
    while solver.read((2, 2), "horizon").time < 70:
        solver.step()
        values.append(solver.read((2, 2), "horizon").pi.imag)
    # One damped oscillation obeys a recurrence of second order.
    late = np.array(values[-80::5])
    (a, b), *_ = np.linalg.lstsq(np.transpose([late[1:-1], late[:-2]]), late[2:], rcond=None)
    omega = 1j * np.log(np.roots([1, -a, -b])) / (5 * solver.time_step)
    assert abs(omega - complex(*reference("qnm", 2, 0)[0])).min() < 1e-3


def test_matter_makes_the_field_that_it_was_made_for():
    """With S = -g'' + Vg, the field settles to g."""
    solver = rwz.Solver([(1, 0), (1, 1)], source=(0, 60), field="electromagnetic")
    x = solver.rstar[solver.interior]
    r = np.interp(x, (grid := 2 + np.logspace(-4, 2, 400_000)) + 2 * np.log(grid / 2 - 1), grid)
    g = np.exp(-((x - 30) ** 2) / 16)
    source = g * (1 / 8 - (x - 30) ** 2 / 64 + 2 * (1 - 2 / r) / r**2)
    while solver.time < 0:
        solver.step(matter=np.broadcast_to([source, 1j * source], (5, 2, len(x))))
    assert solver.read((1, 0), 30).psi == pytest.approx(1, abs=1e-5)
    assert solver.read((1, 1), 30.0).psi == pytest.approx(1j, abs=1e-5)


def test_misuse_is_a_value_error_and_changes_nothing():
    solver = rwz.Solver([(2, 0)], source=(5, 15))
    zeros = np.zeros(len(solver.rstar))
    mistakes = [
        lambda: rwz.Solver([(2, -2)], source=(5, 15)),
        lambda: rwz.Solver([(2, 2)]),
        lambda: rwz.Solver([(2, 2)], source=5),
        lambda: rwz.Solver([(2, 2)], source=(5, 15), preset="best"),
        lambda: rwz.Solver([(2, 2)], source=(5, 15), spacing=-1),
        lambda: solver.step([[10, 0, 0, 3]]),
        lambda: solver.step(lambda t: [500, 0, 0, 3]),
        lambda: solver.step(lambda t: [np.nan, 0, 0, 3]),
        lambda: solver.step(matter=np.zeros((5, 1, 3))),
        lambda: solver.set_field((2, 0), zeros + 1j, zeros),
        lambda: solver.set_field((2, 0), zeros[1:], zeros),
        lambda: solver.read((3, 0)),
        lambda: solver.read((2, 0), "infinity"),
        lambda: solver.sample(1e4),
        lambda: rwz.eob_rhs(0, [1, 2, 3], 1e-2),
        lambda: rwz.eob_rhs(0, [8, 0, 0, 3.5], 1e-2, "6pn"),
        lambda: rwz.eob_initial_data(1e-2, r0=7, e=0.1),
    ]
    before = pickle.dumps(solver)
    for mistake in mistakes:
        with pytest.raises(ValueError):
            mistake()
    assert pickle.dumps(solver) == before


def test_a_spinning_hole_is_stepped_along_an_orbit_from_eob_rhs():
    start = rwz.eob_initial_data(1e-9, r0=4, spin=0.9)
    rates = rwz.eob_rhs(0, start, 1e-9, spin=0.9)
    assert rates[1] == pytest.approx(1 / 8.9, rel=1e-12)
    solver = rwz.Solver([(2, 2)], source=(start[0], start[0]), spin=0.9)
    while solver.read((2, 2)).time < 0:
        solver.step(lambda t: [start[0], rates[1] * t, 0, start[3]])
    exact = reference("kerr_circular", 0.9, 4, 2, 2)[0, 2]
    assert solver.read((2, 2)).edot == pytest.approx(exact, rel=1e-6)
