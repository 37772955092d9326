"""Gravitational waves of a small body that orbits, or falls into, a black hole.

Each command of the `rwz` program is a function here, with its options as keywords:

    run = rwz.inspiral(nu=1e-3, lmax=4)
    run.u, run.h[2, 2], run.summary["t_lr"]

Units are G = c = M = 1, where M is the hole's mass. Waves are per unit of the small mass mu.
"""

from . import _native
from ._commands import circular, eccentric, geodesic, inspiral, reproduce, tail, worldline
from ._dynamics import eob_initial_data, eob_rhs
from ._folder import load
from ._run import Polarisations, Run, Waves
from ._solver import Solver, Wave
from ._tables import Modes, Table
from ._task import RwzWarning

__version__: str = _native.VERSION

__all__ = [
    "Modes",
    "Polarisations",
    "Run",
    "RwzWarning",
    "Solver",
    "Table",
    "Wave",
    "Waves",
    "circular",
    "eccentric",
    "eob_initial_data",
    "eob_rhs",
    "geodesic",
    "inspiral",
    "load",
    "reproduce",
    "tail",
    "worldline",
]
