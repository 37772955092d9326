"""The results of a run."""

import json
import os
import re
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from . import _native, _views
from ._tables import Modes, Reals, Table

if TYPE_CHECKING:
    from matplotlib.figure import Figure

MODE_FILE = re.compile(r"(h|psi4)_l(\d+)_m(\d+)(?:_rstar(.+))?\.txt")
TAIL_FILE = re.compile(r"tail_(scri|horizon|rstar(.+))\.txt")


class Polarisations(NamedTuple):
    """h+ and hx against the retarded time."""

    time: Reals
    plus: Reals
    cross: Reals


class Waves:
    """The waves at one place: null infinity, or an observer at a finite r*."""

    def __init__(self, tables: Mapping[str, Table], rstar: float | None = None) -> None:
        self._tables = tables
        self._rstar = rstar

    def _modes(self, quantity: str) -> dict[tuple[int, int], Table]:
        found = {}
        for name, table in self._tables.items():
            match = MODE_FILE.fullmatch(name)
            if match and match[1] == quantity and self._rstar == (match[4] and float(match[4])):
                found[int(match[2]), int(match[3])] = table
        if not found:
            raise AttributeError(
                f"this run has no {quantity}: a tail has its field in `tail`, and a folder has "
                "psi4 only if the run asked for it"
            )
        return dict(sorted(found.items()))

    @property
    def u(self) -> Reals:
        """The retarded time u = t - r* of each row, in M."""
        return next(iter(self._modes("h").values()))["u"]

    @property
    def h(self) -> Modes:
        """The strain R h_lm/mu of each mode, where R is the distance."""
        return Modes(self._modes("h"))

    @property
    def psi4(self) -> Modes:
        """R M^2 psi4_lm/mu, the second time derivative of each mode's strain."""
        return Modes(self._modes("psi4"))


class Run(Waves):
    """The results of a command. Its own `u`, `h` and `psi4` are those at null infinity."""

    summary: dict[str, Any]
    """The keys of summary.json: results, `modes`, `warnings` and `settings`."""

    def __init__(self, summary: dict[str, Any], tables: Mapping[str, Table]) -> None:
        super().__init__(tables)
        self.summary = summary

    def _table(self, name: str) -> Table:
        if name not in self._tables:
            raise AttributeError(f"a run of {self.summary['settings']['command']} has no {name}")
        return self._tables[name]

    @property
    def fluxes(self) -> Table:
        """The fluxes at null infinity over mu^2: u, edot, jdot, pdot_x and pdot_y."""
        return self._table("fluxes.txt")

    @property
    def trajectory(self) -> Table:
        """The particle: t, r, phi, rstar, and p_rstar and p_phi per unit mass, in M and radians.

        The rows before t = 0 are the lead-in, on which the source was switched on.
        """
        return self._table("trajectory.txt")

    @property
    def observers(self) -> dict[float, Waves]:
        """The waves at each r* that `observer` asked for."""
        return {
            rstar: Waves(self._tables, rstar) for rstar in self.summary["settings"]["observers"]
        }

    @property
    def tail(self) -> dict[str | float, Table]:
        """For `tail`, the field at "scri", at the "horizon" and at each observer's r*.

        The columns are tau, psi, pi, own_time and the local power index, power.
        """
        places: dict[str | float, Table] = {}
        for name, table in self._tables.items():
            if match := TAIL_FILE.fullmatch(name):
                places[float(match[2]) if match[2] else match[1]] = table
        if not places:
            raise AttributeError("only a run of tail has this; a plunge's tail is in `h`")
        return places

    @property
    def lo(self) -> "Run":
        """The low halves of a double-double run: each value is `run.x + run.lo.x`.

        In other precisions they are zero.
        """
        return Run(self.summary, {name: own._lower_half() for name, own in self._tables.items()})

    def polarisations(
        self,
        inclination: float = 0.0,
        azimuth: float = 0.0,
        *,
        mass: float | None = None,
        distance: float | None = None,
        nu: float | None = None,
    ) -> Polarisations:
        """h+ and hx in one direction, whose angles are in radians from the orbit's axis.

        They are R h/mu against u in M. Given the hole's `mass` in solar masses and the `distance`
        in megaparsecs, they are the strain itself against seconds. That needs the mass ratio `nu`,
        if the run has none.
        """
        seconds, scale = 1.0, 1.0
        if mass is not None or distance is not None:
            nu = self.summary["settings"].get("nu") if nu is None else nu
            if mass is None or distance is None or nu is None:
                raise ValueError("physical units need all of mass, distance and nu")
            seconds, scale = _native.physical_units(mass, nu, distance)
        total = np.zeros(len(self.u), dtype=np.complex128)
        for (ell, m), strain in self.h.items():
            total += complex(*_native.harmonic(ell, m, inclination, azimuth)) * strain
        return Polarisations(seconds * self.u, scale * total.real, -scale * total.imag)

    def save(self, folder: str | os.PathLike[str], force: bool = False) -> None:
        """Writes the folder that the command would. With `force` it replaces an earlier run."""

        def packed(name: str) -> tuple[str, int, bytes, bytes] | None:
            return self._tables[name]._packed() if name in self._tables else None

        _native.save(json.dumps(self.summary), packed, folder, force)

    def plot(self, *modes: tuple[int, int]) -> "Figure":
        """Draws the given modes, or the strongest one, or the tail. It needs matplotlib."""
        if self.summary["settings"]["command"] == "tail":
            return _views.plot_tail(self.tail)
        strongest = max(self.h, key=lambda mode: (np.abs(self.h[mode]).max(), mode))
        waves = {mode: self.h[mode] for mode in modes or [strongest]}
        return _views.plot_modes(self.u, waves, self.summary.get("t_lr"))

    def to_sxs(self) -> Any:
        """The strain R h/M as an `sxs.WaveformModes`, with zeros for modes that were not evolved.

        Without a mass ratio it is per unit of nu. It needs the package sxs.
        """
        return _views.to_sxs(self.u, self.h, self.summary["settings"].get("nu") or 1.0)

    def __repr__(self) -> str:
        return _native.describe(json.dumps(self.summary)).rstrip()
