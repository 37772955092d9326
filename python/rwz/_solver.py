"""A solver to step with your own source or initial data."""

from collections.abc import Callable, Sequence
from types import SimpleNamespace
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from . import _native
from ._tables import Complexes, Reals, as_reals

Observer = Literal["scri", "horizon"] | float


class Wave(NamedTuple):
    """One mode at one place and time, per unit of the small mass mu."""

    time: float
    """The observer's time in M: u = t - r*, or v = t + r* at the horizon."""
    psi: complex
    """The master function."""
    pi: complex
    """Its time derivative."""
    h: complex
    """The strain R h_lm/mu."""
    psi4: complex
    """The strain's second time derivative."""
    edot: float
    """The flux of energy over mu^2, of m and -m together."""
    jdot: float
    """That of angular momentum."""


def wave_of(numbers: list[float]) -> Wave:
    psi, pi, h, psi4 = (complex(*numbers[first : first + 2]) for first in (1, 3, 5, 7))
    return Wave(numbers[0], psi, pi, h, psi4, numbers[9], numbers[10])


def place_of(observer: Observer) -> float:
    if isinstance(observer, str):
        if observer not in ["scri", "horizon"]:
            raise ValueError(f'observer = {observer!r}, but it must be "scri", "horizon" or an r*')
        return np.inf if observer == "scri" else -np.inf
    return observer


def checked_mode(mode: Any) -> tuple[int, int]:
    pair = as_reals("a mode", mode)
    if pair.shape != (2,) or not all(own.is_integer() and 0 <= own < 1e6 for own in pair.tolist()):
        raise ValueError(f"{mode!r} is no mode; it must be whole numbers (l, m) with 0 <= m <= l")
    return int(pair[0]), int(pair[1])


def checked_range(name: str, ends: ArrayLike | None) -> tuple[float, ...] | None:
    if ends is not None and as_reals(name, ends).shape != (2,):
        raise ValueError(f"{name} = {ends!r}, but it must be the least and the greatest r*")
    return None if ends is None else tuple(as_reals(name, ends).tolist())


class Solver:
    """The wave equation of some modes on one grid, in double precision. Lengths are in M.

    Give `source` or `initial_data`: the least and the greatest r* that it reaches. A source is
    switched on from t = -600 to 0, so the solver starts at -600; a least r* of -30 or less stands
    for a particle that falls in. Initial data start at t = 0. `observers` are the r* at which
    `sample` can read. The other arguments are as for the commands. A solver can be pickled.

    With `spin`, the fields are Teukolsky's, and the waves can be read only at null infinity.
    """

    def __init__(
        self,
        modes: Sequence[tuple[int, int]],
        *,
        source: ArrayLike | None = None,
        initial_data: ArrayLike | None = None,
        preset: str = "default",
        spacing: float | None = None,
        field: str = "gravitational",
        parity: str | None = None,
        observers: ArrayLike = (),
        spin: float | None = None,
    ) -> None:
        settings = SimpleNamespace(
            modes=[checked_mode(mode) for mode in modes],
            source=checked_range("source", source),
            initial_data=checked_range("initial_data", initial_data),
            preset=preset,
            spacing=spacing,
            field=field,
            parity=parity,
            spin=spin,
            observers=as_reals("observers", observers).ravel().tolist(),
        )
        self._solver = _native.Solver(settings)

    def __getstate__(self) -> bytes:
        return self._solver.snapshot()

    def __setstate__(self, snapshot: bytes) -> None:
        self._solver = _native.Solver.restore(snapshot)

    @property
    def modes(self) -> list[tuple[int, int]]:
        """The modes, in the order in which they were given."""
        return self._solver.modes()

    @property
    def time(self) -> float:
        """The time that the solver has reached. Within `interior` it is t."""
        return self._solver.source_times()[0]

    @property
    def time_step(self) -> float:
        """The length of a step."""
        return self._solver.time_step()

    @property
    def source_times(self) -> Reals:
        """The times at which the next step needs its source."""
        return np.array(self._solver.source_times())

    @property
    def rstar(self) -> Reals:
        """The r* of each grid point, from -inf at the horizon to inf at null infinity."""
        return np.array(self._solver.rstar())

    @property
    def interior(self) -> slice:
        """The grid points between the layers, where a source or initial data may lie."""
        return slice(*self._solver.interior())

    def _parts(self, name: str, mode: tuple[int, int], values: ArrayLike) -> list[Reals]:
        """The real part and, if the mode has one, the imaginary part."""
        array, count = np.asarray(values), len(self._solver.fields(*mode))
        if count == 1 and array.imag.any():
            raise ValueError(f"{name} is complex, but the mode {mode} is real, since its m is 0")
        return [as_reals(name, array.real), as_reals(name, array.imag)][:count]

    def step(
        self,
        particle: Callable[[float], ArrayLike] | ArrayLike | None = None,
        matter: ArrayLike | None = None,
    ) -> None:
        """Advances by one step, with no source or with one of these two.

        `particle` is a function that gives (r*, phi, p_r*, p_phi) at a time, or those four at each
        of `source_times`. `matter` is the source S itself, with the shape (source times, modes,
        interior points).
        """
        times, states, values = self._solver.source_times(), None, None
        if particle is not None and matter is not None:
            raise ValueError("give particle or matter, but not both")
        if particle is not None:
            given = [np.asarray(particle(t)) for t in times] if callable(particle) else particle
            states = as_reals("particle", given)
            if states.shape != (len(times), 4):
                raise ValueError(f"particle has the shape {states.shape}, not {(len(times), 4)}")
        if matter is not None:
            source = np.asarray(matter)
            shape = (len(times), len(self.modes), self.interior.stop - self.interior.start)
            if source.shape != shape:
                raise ValueError(f"matter has the shape {source.shape}, not {shape}")
            parts = [self._parts("matter", own, source[:, k]) for k, own in enumerate(self.modes)]
            values = np.stack([part for pair in parts for part in pair], axis=1)
        self._solver.step(*(None if own is None else own.tobytes() for own in (states, values)))

    def get_field(self, mode: tuple[int, int]) -> tuple[Complexes, Complexes]:
        """The master function of a mode and its time derivative, at each grid point."""
        field = np.zeros((2, len(self.rstar)), dtype=np.complex128)
        for index, unit in zip(self._solver.fields(*checked_mode(mode)), [1, 1j], strict=False):
            field += unit * np.array([np.frombuffer(own) for own in self._solver.get_field(index)])
        return field[0], field[1]

    def set_field(self, mode: tuple[int, int], psi: ArrayLike, pi: ArrayLike) -> None:
        """Replaces both. Data that are meant for one time t must vanish outside `interior`."""
        mode, shape = checked_mode(mode), self.rstar.shape
        for name, values in [("psi", psi), ("pi", pi)]:
            if np.shape(values) != shape or not np.isfinite(values).all():
                raise ValueError(f"{name} must be {shape[0]} finite numbers, one for each of rstar")
        parts = self._parts("psi", mode, psi), self._parts("pi", mode, pi)
        for index, psi_part, pi_part in zip(self._solver.fields(*mode), *parts, strict=True):
            self._solver.set_field(index, psi_part.tobytes(), pi_part.tobytes())

    def read(self, mode: tuple[int, int], observer: Observer = "scri") -> Wave:
        """One mode now: at null infinity, at the horizon, or at any r*."""
        return wave_of(self._solver.read(*checked_mode(mode), place_of(observer)))

    def sample_until(self, observer: Observer = "scri") -> float:
        """The observer's latest time that `sample` gives at its full accuracy, or -inf."""
        latest = self._solver.sample_until(place_of(observer))
        return -np.inf if latest is None else latest

    def sample(self, time: float, observer: Observer = "scri") -> dict[tuple[int, int], Wave]:
        """Every mode at one of the observer's own times within the last 12 steps."""
        waves = self._solver.sample(time, place_of(observer))
        return {mode: wave_of(own) for mode, own in zip(self.modes, waves, strict=True)}
