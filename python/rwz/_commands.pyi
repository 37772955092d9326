# Generated from the command line's options; `make stubs` rewrites it.
from collections.abc import Iterable, Mapping
from os import PathLike
from typing import Any, Literal

from numpy.typing import ArrayLike

from ._run import Run
from ._task import Progress

_Path = str | PathLike[str]
_Columns = _Path | Mapping[str, ArrayLike] | ArrayLike

def inspiral(
    nu: float,
    *,
    r0: float | None = None,
    p: float | None = None,
    e: float | None = None,
    energy: float | None = None,
    angular_momentum: float | None = None,
    flux: Literal["5pn", "22pn", "numerical"] | None = None,
    lmax: int | None = None,
    modes: Iterable[tuple[int, int]] | tuple[int, int] | None = None,
    psi4: bool = False,
    format: Iterable[str] | str | None = None,
    inclination: float | None = None,
    azimuth: float | None = None,
    mass: float | None = None,
    distance: float | None = None,
    spin: float | None = None,
    out: _Path | None = None,
    force: bool = False,
    observer: Iterable[float] | float | None = None,
    dt_out: float = 1.0,
    t_end: float | None = None,
    resume: bool = False,
    checkpoint_every: float = 60.0,
    check: bool = False,
    preset: Literal["default", "paper", "fine", "fast"] = "default",
    precision: Literal["f64", "f32", "dd"] = "f64",
    backend: Literal["auto", "portable", "avx2", "avx512"] = "auto",
    threads: int | None = None,
    order: int | None = None,
    stages: int | None = None,
    spacing: float | None = None,
    courant: float | None = None,
    dissipation: float | None = None,
    delta_order: int | None = None,
    delta_width: float | None = None,
    layers: Literal["smooth", "paper"] | None = None,
    fixed_grid: bool = False,
    progress: Progress = None,
) -> Run:
    """Inspiral, plunge, merger and ringdown: quasi-circular, eccentric, or from an encounter.

    Lengths and times are in units of the hole's mass M.

    nu: Mass ratio, above 0 and at most 0.25.
    r0: Radius at t = 0, in M [default: 7 for nu >= 1e-4, 6.3 for nu >= 1e-5, else 6.1; with
        spin, as far outside the last stable orbit; 300 with energy].
    p: With e: start at the apoapsis of the geodesic with this semi-latus rectum, in M, above 6
        + 2e.
    e: That geodesic's eccentricity, from 0 and below 1.
    energy: With angular_momentum: an encounter with this energy per unit mass, at most 5.
    angular_momentum: That encounter's angular momentum per unit mass, in M, of either sign.
    flux: The flux that drives the inspiral: a resummed series, or a table that has the
        horizon's too [default: 5pn; numerical with spin]. One of 5pn, 22pn, numerical.
    lmax: Evolve all modes up to this l, at most 32 [default: 8].
    modes: Evolve only these modes, such as [(2, 2), (3, 3)] [default: all up to lmax].
    psi4: Also write psi4, the second time derivative of each mode.
    format: Also write the waves for other programs [default: none]. One of sxs, multipole,
        core, rwzhyp.
    inclination: Write h+ and hx as seen at this angle from the orbit's axis, in radians
        [default: 0].
    azimuth: The azimuth of that direction, in radians [default: 0].
    mass: Write h+ and hx against seconds, for a hole of this many solar masses [default: none].
    distance: The distance for mass, in megaparsecs [default: none].
    spin: The hole's spin J/M^2, from -0.99 to 0.99; negative is retrograde. Even 0 selects
        Teukolsky's equation [default: none].
    out: Also write the command's folder here, with checkpoints [default: no files].
    force: Replace the results of an earlier run in that folder.
    observer: Also read the waves at this r*, in M; may be repeated [default: none; 10 for a
        tail].
    dt_out: Time between output rows, in M.
    t_end: Time of the last row, in M [default: what the problem needs; 2000 for a tail].
    resume: Go on with the unfinished run of the same command in the folder.
    checkpoint_every: Time between checkpoints, in seconds.
    check: Repeat on a finer grid, and give each result and waveform an error estimate.
    preset: The discretisation: fast is the cheapest worth having, and fine has half the default
        spacing. One of default, paper, fine, fast.
    precision: Number type of the fields, with 16, 7 or 31 digits. One of f64, f32, dd.
    backend: Vector instructions. One of auto, portable, avx2, avx512.
    threads: Threads; the results do not depend on it [default: one for each core].
    order: Order of the stencils: 4, 6 or 8 [default: the preset's, usually 8].
    stages: Stages of a time step: 4 or 8 [default: the preset's, usually 8].
    spacing: Grid spacing, in M [default: the preset's, usually 0.3].
    courant: Time step over spacing [default: the preset's, usually 1.25].
    dissipation: Damping rate of the shortest wave, times the spacing [default: the preset's,
        usually 0.1].
    delta_order: Order of the particle's delta function: 2 (a Gaussian), 4, ... 16 [default: the
        preset's, usually 12].
    delta_width: Width of the particle's delta function, in M [default: the preset's, usually
        twice the spacing].
    layers: Hyperboloidal layers: smooth ones at both ends, or the paper's outer one [default:
        the preset's]. One of smooth, paper.
    fixed_grid: Use one grid for all modes and the whole run, in place of grids that follow the
        particle.
    progress: True shows a bar, False shows nothing, and a function gets the share that is done
        [default: a bar in a terminal or a notebook].
    """

def circular(
    r0: float,
    *,
    lmax: int | None = None,
    modes: Iterable[tuple[int, int]] | tuple[int, int] | None = None,
    nu: float | None = None,
    psi4: bool = False,
    format: Iterable[str] | str | None = None,
    inclination: float | None = None,
    azimuth: float | None = None,
    mass: float | None = None,
    distance: float | None = None,
    spin: float | None = None,
    out: _Path | None = None,
    force: bool = False,
    observer: Iterable[float] | float | None = None,
    dt_out: float = 1.0,
    t_end: float | None = None,
    resume: bool = False,
    checkpoint_every: float = 60.0,
    check: bool = False,
    preset: Literal["default", "paper", "fine", "fast"] = "default",
    precision: Literal["f64", "f32", "dd"] = "f64",
    backend: Literal["auto", "portable", "avx2", "avx512"] = "auto",
    threads: int | None = None,
    order: int | None = None,
    stages: int | None = None,
    spacing: float | None = None,
    courant: float | None = None,
    dissipation: float | None = None,
    delta_order: int | None = None,
    delta_width: float | None = None,
    layers: Literal["smooth", "paper"] | None = None,
    fixed_grid: bool = False,
    progress: Progress = None,
) -> Run:
    """Fluxes and amplitudes of a circular orbit, stable or not.

    Lengths and times are in units of the hole's mass M.

    r0: Radius, in M, above the light ring (3 without spin) and at most 100.
    lmax: Evolve all modes up to this l, at most 32 [default: 8].
    modes: Evolve only these modes, such as [(2, 2), (3, 3)] [default: all up to lmax].
    nu: Mass ratio, above 0 and at most 0.25. Here it only scales format and mass [default:
        none].
    psi4: Also write psi4, the second time derivative of each mode.
    format: Also write the waves for other programs [default: none]. One of sxs, multipole,
        core, rwzhyp.
    inclination: Write h+ and hx as seen at this angle from the orbit's axis, in radians
        [default: 0].
    azimuth: The azimuth of that direction, in radians [default: 0].
    mass: Write h+ and hx against seconds, for a hole of this many solar masses [default: none].
    distance: The distance for mass, in megaparsecs [default: none].
    spin: The hole's spin J/M^2, from -0.99 to 0.99; negative is retrograde. Even 0 selects
        Teukolsky's equation [default: none].
    out: Also write the command's folder here, with checkpoints [default: no files].
    force: Replace the results of an earlier run in that folder.
    observer: Also read the waves at this r*, in M; may be repeated [default: none; 10 for a
        tail].
    dt_out: Time between output rows, in M.
    t_end: Time of the last row, in M [default: what the problem needs; 2000 for a tail].
    resume: Go on with the unfinished run of the same command in the folder.
    checkpoint_every: Time between checkpoints, in seconds.
    check: Repeat on a finer grid, and give each result and waveform an error estimate.
    preset: The discretisation: fast is the cheapest worth having, and fine has half the default
        spacing. One of default, paper, fine, fast.
    precision: Number type of the fields, with 16, 7 or 31 digits. One of f64, f32, dd.
    backend: Vector instructions. One of auto, portable, avx2, avx512.
    threads: Threads; the results do not depend on it [default: one for each core].
    order: Order of the stencils: 4, 6 or 8 [default: the preset's, usually 8].
    stages: Stages of a time step: 4 or 8 [default: the preset's, usually 8].
    spacing: Grid spacing, in M [default: the preset's, usually 0.3].
    courant: Time step over spacing [default: the preset's, usually 1.25].
    dissipation: Damping rate of the shortest wave, times the spacing [default: the preset's,
        usually 0.1].
    delta_order: Order of the particle's delta function: 2 (a Gaussian), 4, ... 16 [default: the
        preset's, usually 12].
    delta_width: Width of the particle's delta function, in M [default: the preset's, usually
        twice the spacing].
    layers: Hyperboloidal layers: smooth ones at both ends, or the paper's outer one [default:
        the preset's]. One of smooth, paper.
    fixed_grid: Use one grid for all modes and the whole run, in place of grids that follow the
        particle.
    progress: True shows a bar, False shows nothing, and a function gets the share that is done
        [default: a bar in a terminal or a notebook].
    """

def eccentric(
    p: float,
    e: float,
    *,
    lmax: int | None = None,
    modes: Iterable[tuple[int, int]] | tuple[int, int] | None = None,
    nu: float | None = None,
    psi4: bool = False,
    format: Iterable[str] | str | None = None,
    inclination: float | None = None,
    azimuth: float | None = None,
    mass: float | None = None,
    distance: float | None = None,
    spin: float | None = None,
    out: _Path | None = None,
    force: bool = False,
    observer: Iterable[float] | float | None = None,
    dt_out: float = 1.0,
    t_end: float | None = None,
    resume: bool = False,
    checkpoint_every: float = 60.0,
    check: bool = False,
    preset: Literal["default", "paper", "fine", "fast"] = "default",
    precision: Literal["f64", "f32", "dd"] = "f64",
    backend: Literal["auto", "portable", "avx2", "avx512"] = "auto",
    threads: int | None = None,
    order: int | None = None,
    stages: int | None = None,
    spacing: float | None = None,
    courant: float | None = None,
    dissipation: float | None = None,
    delta_order: int | None = None,
    delta_width: float | None = None,
    layers: Literal["smooth", "paper"] | None = None,
    fixed_grid: bool = False,
    progress: Progress = None,
) -> Run:
    """Waveform and averaged fluxes of the bound geodesic r = p/(1 + e cos chi).

    Lengths and times are in units of the hole's mass M.

    p: Semi-latus rectum, in M, above the separatrix (6 + 2e without spin) and at most 100.
    e: Eccentricity, from 0 and below 1.
    lmax: Evolve all modes up to this l, at most 32 [default: 8].
    modes: Evolve only these modes, such as [(2, 2), (3, 3)] [default: all up to lmax].
    nu: Mass ratio, above 0 and at most 0.25. Here it only scales format and mass [default:
        none].
    psi4: Also write psi4, the second time derivative of each mode.
    format: Also write the waves for other programs [default: none]. One of sxs, multipole,
        core, rwzhyp.
    inclination: Write h+ and hx as seen at this angle from the orbit's axis, in radians
        [default: 0].
    azimuth: The azimuth of that direction, in radians [default: 0].
    mass: Write h+ and hx against seconds, for a hole of this many solar masses [default: none].
    distance: The distance for mass, in megaparsecs [default: none].
    spin: The hole's spin J/M^2, from -0.99 to 0.99; negative is retrograde. Even 0 selects
        Teukolsky's equation [default: none].
    out: Also write the command's folder here, with checkpoints [default: no files].
    force: Replace the results of an earlier run in that folder.
    observer: Also read the waves at this r*, in M; may be repeated [default: none; 10 for a
        tail].
    dt_out: Time between output rows, in M.
    t_end: Time of the last row, in M [default: what the problem needs; 2000 for a tail].
    resume: Go on with the unfinished run of the same command in the folder.
    checkpoint_every: Time between checkpoints, in seconds.
    check: Repeat on a finer grid, and give each result and waveform an error estimate.
    preset: The discretisation: fast is the cheapest worth having, and fine has half the default
        spacing. One of default, paper, fine, fast.
    precision: Number type of the fields, with 16, 7 or 31 digits. One of f64, f32, dd.
    backend: Vector instructions. One of auto, portable, avx2, avx512.
    threads: Threads; the results do not depend on it [default: one for each core].
    order: Order of the stencils: 4, 6 or 8 [default: the preset's, usually 8].
    stages: Stages of a time step: 4 or 8 [default: the preset's, usually 8].
    spacing: Grid spacing, in M [default: the preset's, usually 0.3].
    courant: Time step over spacing [default: the preset's, usually 1.25].
    dissipation: Damping rate of the shortest wave, times the spacing [default: the preset's,
        usually 0.1].
    delta_order: Order of the particle's delta function: 2 (a Gaussian), 4, ... 16 [default: the
        preset's, usually 12].
    delta_width: Width of the particle's delta function, in M [default: the preset's, usually
        twice the spacing].
    layers: Hyperboloidal layers: smooth ones at both ends, or the paper's outer one [default:
        the preset's]. One of smooth, paper.
    fixed_grid: Use one grid for all modes and the whole run, in place of grids that follow the
        particle.
    progress: True shows a bar, False shows nothing, and a function gets the share that is done
        [default: a bar in a terminal or a notebook].
    """

def geodesic(
    *,
    energy: float | None = None,
    angular_momentum: float | None = None,
    lso_plunge: bool = False,
    r0: float | None = None,
    lmax: int | None = None,
    modes: Iterable[tuple[int, int]] | tuple[int, int] | None = None,
    nu: float | None = None,
    psi4: bool = False,
    format: Iterable[str] | str | None = None,
    inclination: float | None = None,
    azimuth: float | None = None,
    mass: float | None = None,
    distance: float | None = None,
    spin: float | None = None,
    out: _Path | None = None,
    force: bool = False,
    observer: Iterable[float] | float | None = None,
    dt_out: float = 1.0,
    t_end: float | None = None,
    resume: bool = False,
    checkpoint_every: float = 60.0,
    check: bool = False,
    preset: Literal["default", "paper", "fine", "fast"] = "default",
    precision: Literal["f64", "f32", "dd"] = "f64",
    backend: Literal["auto", "portable", "avx2", "avx512"] = "auto",
    threads: int | None = None,
    order: int | None = None,
    stages: int | None = None,
    spacing: float | None = None,
    courant: float | None = None,
    dissipation: float | None = None,
    delta_order: int | None = None,
    delta_width: float | None = None,
    layers: Literal["smooth", "paper"] | None = None,
    fixed_grid: bool = False,
    progress: Progress = None,
) -> Run:
    """An incoming geodesic: radial infall, capture, zoom-whirl or scattering.

    Lengths and times are in units of the hole's mass M.

    energy: Energy per unit mass, at most 5; 1 falls from rest at infinity.
    angular_momentum: Angular momentum per unit mass, in M, of either sign.
    lso_plunge: The plunge from the last stable orbit, in place of an energy and angular
        momentum.
    r0: Radius at t = 0, in M [default: 300, or 5.9/6 of the last stable orbit with lso_plunge].
    lmax: Evolve all modes up to this l, at most 32 [default: 8].
    modes: Evolve only these modes, such as [(2, 2), (3, 3)] [default: all up to lmax].
    nu: Mass ratio, above 0 and at most 0.25. Here it only scales format and mass [default:
        none].
    psi4: Also write psi4, the second time derivative of each mode.
    format: Also write the waves for other programs [default: none]. One of sxs, multipole,
        core, rwzhyp.
    inclination: Write h+ and hx as seen at this angle from the orbit's axis, in radians
        [default: 0].
    azimuth: The azimuth of that direction, in radians [default: 0].
    mass: Write h+ and hx against seconds, for a hole of this many solar masses [default: none].
    distance: The distance for mass, in megaparsecs [default: none].
    spin: The hole's spin J/M^2, from -0.99 to 0.99; negative is retrograde. Even 0 selects
        Teukolsky's equation [default: none].
    out: Also write the command's folder here, with checkpoints [default: no files].
    force: Replace the results of an earlier run in that folder.
    observer: Also read the waves at this r*, in M; may be repeated [default: none; 10 for a
        tail].
    dt_out: Time between output rows, in M.
    t_end: Time of the last row, in M [default: what the problem needs; 2000 for a tail].
    resume: Go on with the unfinished run of the same command in the folder.
    checkpoint_every: Time between checkpoints, in seconds.
    check: Repeat on a finer grid, and give each result and waveform an error estimate.
    preset: The discretisation: fast is the cheapest worth having, and fine has half the default
        spacing. One of default, paper, fine, fast.
    precision: Number type of the fields, with 16, 7 or 31 digits. One of f64, f32, dd.
    backend: Vector instructions. One of auto, portable, avx2, avx512.
    threads: Threads; the results do not depend on it [default: one for each core].
    order: Order of the stencils: 4, 6 or 8 [default: the preset's, usually 8].
    stages: Stages of a time step: 4 or 8 [default: the preset's, usually 8].
    spacing: Grid spacing, in M [default: the preset's, usually 0.3].
    courant: Time step over spacing [default: the preset's, usually 1.25].
    dissipation: Damping rate of the shortest wave, times the spacing [default: the preset's,
        usually 0.1].
    delta_order: Order of the particle's delta function: 2 (a Gaussian), 4, ... 16 [default: the
        preset's, usually 12].
    delta_width: Width of the particle's delta function, in M [default: the preset's, usually
        twice the spacing].
    layers: Hyperboloidal layers: smooth ones at both ends, or the paper's outer one [default:
        the preset's]. One of smooth, paper.
    fixed_grid: Use one grid for all modes and the whole run, in place of grids that follow the
        particle.
    progress: True shows a bar, False shows nothing, and a function gets the share that is done
        [default: a bar in a terminal or a notebook].
    """

def worldline(
    file: _Columns,
    *,
    time_origin: float | None = None,
    columns: Iterable[str] | str | None = None,
    lmax: int | None = None,
    modes: Iterable[tuple[int, int]] | tuple[int, int] | None = None,
    nu: float | None = None,
    psi4: bool = False,
    format: Iterable[str] | str | None = None,
    inclination: float | None = None,
    azimuth: float | None = None,
    mass: float | None = None,
    distance: float | None = None,
    spin: float | None = None,
    out: _Path | None = None,
    force: bool = False,
    observer: Iterable[float] | float | None = None,
    dt_out: float = 1.0,
    t_end: float | None = None,
    resume: bool = False,
    checkpoint_every: float = 60.0,
    check: bool = False,
    preset: Literal["default", "paper", "fine", "fast"] = "default",
    precision: Literal["f64", "f32", "dd"] = "f64",
    backend: Literal["auto", "portable", "avx2", "avx512"] = "auto",
    threads: int | None = None,
    order: int | None = None,
    stages: int | None = None,
    spacing: float | None = None,
    courant: float | None = None,
    dissipation: float | None = None,
    delta_order: int | None = None,
    delta_width: float | None = None,
    layers: Literal["smooth", "paper"] | None = None,
    fixed_grid: bool = False,
    progress: Progress = None,
) -> Run:
    """Your own trajectory: columns t, r, phi (or t, x, y), and optionally rstar, p_rstar, p_phi.

    Lengths and times are in units of the hole's mass M.

    file: A text file; rows before t = 0 are the lead-in. Or its columns: a mapping by name, a
        tuple of arrays, or an array of rows.
    time_origin: The file's time that becomes t = 0, in M [default: 0, or its first time if it
        lacks 0].
    columns: The names of the file's columns, such as t,r,phi,omega or t,x,y; skip leaves one
        out [default: its header].
    lmax: Evolve all modes up to this l, at most 32 [default: 8].
    modes: Evolve only these modes, such as [(2, 2), (3, 3)] [default: all up to lmax].
    nu: Mass ratio, above 0 and at most 0.25. Here it only scales format and mass [default:
        none].
    psi4: Also write psi4, the second time derivative of each mode.
    format: Also write the waves for other programs [default: none]. One of sxs, multipole,
        core, rwzhyp.
    inclination: Write h+ and hx as seen at this angle from the orbit's axis, in radians
        [default: 0].
    azimuth: The azimuth of that direction, in radians [default: 0].
    mass: Write h+ and hx against seconds, for a hole of this many solar masses [default: none].
    distance: The distance for mass, in megaparsecs [default: none].
    spin: The hole's spin J/M^2, from -0.99 to 0.99; negative is retrograde. Even 0 selects
        Teukolsky's equation [default: none].
    out: Also write the command's folder here, with checkpoints [default: no files].
    force: Replace the results of an earlier run in that folder.
    observer: Also read the waves at this r*, in M; may be repeated [default: none; 10 for a
        tail].
    dt_out: Time between output rows, in M.
    t_end: Time of the last row, in M [default: what the problem needs; 2000 for a tail].
    resume: Go on with the unfinished run of the same command in the folder.
    checkpoint_every: Time between checkpoints, in seconds.
    check: Repeat on a finer grid, and give each result and waveform an error estimate.
    preset: The discretisation: fast is the cheapest worth having, and fine has half the default
        spacing. One of default, paper, fine, fast.
    precision: Number type of the fields, with 16, 7 or 31 digits. One of f64, f32, dd.
    backend: Vector instructions. One of auto, portable, avx2, avx512.
    threads: Threads; the results do not depend on it [default: one for each core].
    order: Order of the stencils: 4, 6 or 8 [default: the preset's, usually 8].
    stages: Stages of a time step: 4 or 8 [default: the preset's, usually 8].
    spacing: Grid spacing, in M [default: the preset's, usually 0.3].
    courant: Time step over spacing [default: the preset's, usually 1.25].
    dissipation: Damping rate of the shortest wave, times the spacing [default: the preset's,
        usually 0.1].
    delta_order: Order of the particle's delta function: 2 (a Gaussian), 4, ... 16 [default: the
        preset's, usually 12].
    delta_width: Width of the particle's delta function, in M [default: the preset's, usually
        twice the spacing].
    layers: Hyperboloidal layers: smooth ones at both ends, or the paper's outer one [default:
        the preset's]. One of smooth, paper.
    fixed_grid: Use one grid for all modes and the whole run, in place of grids that follow the
        particle.
    progress: True shows a bar, False shows nothing, and a function gets the share that is done
        [default: a bar in a terminal or a notebook].
    """

def tail(
    l: int,
    *,
    m: int | None = None,
    field: Literal["gravitational", "scalar", "electromagnetic"] = "gravitational",
    potential: _Columns | None = None,
    parity: Literal["odd", "even"] = "odd",
    pulse: Literal["velocity", "static"] = "velocity",
    centre: float = 7.0,
    width: float = 1.0,
    spin: float | None = None,
    out: _Path | None = None,
    force: bool = False,
    observer: Iterable[float] | float | None = None,
    dt_out: float = 1.0,
    t_end: float | None = None,
    resume: bool = False,
    checkpoint_every: float = 60.0,
    check: bool = False,
    preset: Literal["default", "paper", "fine", "fast"] = "default",
    precision: Literal["f64", "f32", "dd"] = "f64",
    backend: Literal["auto", "portable", "avx2", "avx512"] = "auto",
    threads: int | None = None,
    order: int | None = None,
    stages: int | None = None,
    spacing: float | None = None,
    courant: float | None = None,
    dissipation: float | None = None,
    delta_order: int | None = None,
    delta_width: float | None = None,
    layers: Literal["smooth", "paper"] | None = None,
    fixed_grid: bool = False,
    progress: Progress = None,
) -> Run:
    """Source-free ringdown and power-law tail.

    Lengths and times are in units of the hole's mass M.

    l: Multipole: from 2, or from 0 for a scalar and 1 for an electromagnetic field.
    m: With spin: the m of the pulse's spherical mode, from -l to l [default: l].
    field: The kind of wave. One of gravitational, scalar, electromagnetic.
    potential: A text file with the columns rstar and v, in M and 1/M^2, which is added to the
        potential [default: none]. Or its columns: a mapping by name, a tuple of arrays, or an
        array of rows.
    parity: Regge-Wheeler (odd) or Zerilli (even) potential, for a gravitational wave. One of
        odd, even.
    pulse: Whether the Gaussian is in the time derivative (velocity) or in the field (static).
        One of velocity, static.
    centre: The r* of the Gaussian exp(-((r* - centre)/width)^2), in M.
    width: The Gaussian's width, in M.
    spin: The hole's spin J/M^2, from -0.99 to 0.99; negative is retrograde. Even 0 selects
        Teukolsky's equation [default: none].
    out: Also write the command's folder here, with checkpoints [default: no files].
    force: Replace the results of an earlier run in that folder.
    observer: Also read the waves at this r*, in M; may be repeated [default: none; 10 for a
        tail].
    dt_out: Time between output rows, in M.
    t_end: Time of the last row, in M [default: what the problem needs; 2000 for a tail].
    resume: Go on with the unfinished run of the same command in the folder.
    checkpoint_every: Time between checkpoints, in seconds.
    check: Repeat on a finer grid, and give each result and waveform an error estimate.
    preset: The discretisation: fast is the cheapest worth having, and fine has half the default
        spacing. One of default, paper, fine, fast.
    precision: Number type of the fields, with 16, 7 or 31 digits. One of f64, f32, dd.
    backend: Vector instructions. One of auto, portable, avx2, avx512.
    threads: Threads; the results do not depend on it [default: one for each core].
    order: Order of the stencils: 4, 6 or 8 [default: the preset's, usually 8].
    stages: Stages of a time step: 4 or 8 [default: the preset's, usually 8].
    spacing: Grid spacing, in M [default: the preset's, usually 0.3].
    courant: Time step over spacing [default: the preset's, usually 1.25].
    dissipation: Damping rate of the shortest wave, times the spacing [default: the preset's,
        usually 0.1].
    delta_order: Order of the particle's delta function: 2 (a Gaussian), 4, ... 16 [default: the
        preset's, usually 12].
    delta_width: Width of the particle's delta function, in M [default: the preset's, usually
        twice the spacing].
    layers: Hyperboloidal layers: smooth ones at both ends, or the paper's outer one [default:
        the preset's]. One of smooth, paper.
    fixed_grid: Use one grid for all modes and the whole run, in place of grids that follow the
        particle.
    progress: True shows a bar, False shows nothing, and a function gets the share that is done
        [default: a bar in a terminal or a notebook].
    """

def reproduce(
    *,
    quick: bool = False,
    out: _Path = "rwz-out",
    force: bool = False,
    backend: Literal["auto", "portable", "avx2", "avx512"] = "auto",
    threads: int | None = None,
) -> dict[str, Any]:
    """The tables and figures of arXiv:1107.5402, beside the published values.

    Lengths and times are in units of the hole's mass M.

    quick: Fewer orbits, radii and modes: a smoke test in a tenth of the time.
    out: Also write the command's folder here, with checkpoints [default: no files].
    force: Replace the results of an earlier run in that folder.
    backend: Vector instructions. One of auto, portable, avx2, avx512.
    threads: Threads; the results do not depend on it [default: one for each core].
    """
