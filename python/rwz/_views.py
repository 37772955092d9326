"""A run in the forms of optional packages."""

from collections.abc import Mapping
from importlib import import_module
from typing import TYPE_CHECKING, Any

import numpy as np

from ._tables import Complexes, Modes, Reals, Table

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def optional(module: str) -> Any:
    try:
        return import_module(module)
    except ModuleNotFoundError as error:
        package = module.split(".")[0]
        raise ImportError(f"this needs the package {package}: pip install {package}") from error


def plot_modes(
    u: Reals, waves: Mapping[tuple[int, int], Complexes], light_ring: float | None
) -> "Figure":
    """Each mode's real part and amplitude, with a close-up of a long run's merger."""
    spans = [np.full(len(u), True)]
    if light_ring is not None and 300 < light_ring < u[-1]:
        spans.append((u > light_ring - 150) & (u < light_ring + 80))
    figure: Figure = optional("matplotlib.pyplot").figure(figsize=(9, 3.5), layout="constrained")
    panels = figure.subplots(1, len(spans), squeeze=False, sharey=True)[0]
    for panel, span in zip(panels, spans, strict=True):
        for (ell, m), strain in waves.items():
            (line,) = panel.plot(u[span], strain[span].real, linewidth=0.7, label=f"({ell},{m})")
            panel.plot(u[span], np.abs(strain[span]), "--", color=line.get_color())
        panel.set_xlabel("u / M")
    panels[0].set_ylabel("R h / μ")
    panels[-1].legend(loc="lower right")
    return figure


def plot_tail(places: Mapping[str | float, Table]) -> "Figure":
    figure: Figure = optional("matplotlib.pyplot").figure(layout="constrained")
    panel = figure.subplots()
    for place, table in places.items():
        above_round_off = np.isfinite(table["power"]) & (table["tau"] >= 10)
        label = place if isinstance(place, str) else f"r* = {place:g}"
        panel.loglog(table["tau"][above_round_off], abs(table["psi"][above_round_off]), label=label)
    panel.set(xlabel="τ / M", ylabel="|Ψ|")
    panel.legend()
    return figure


def to_sxs(u: Reals, h: Modes, nu: float) -> Any:
    highest = max(ell for ell, _ in h)
    modes = [(ell, m) for ell in range(2, highest + 1) for m in range(-ell, ell + 1)]
    data = np.stack([nu * h.get(mode, np.zeros(len(u), complex)) for mode in modes], axis=1)
    return optional("sxs").WaveformModes(
        data,
        time=np.array(u),
        time_axis=0,
        modes_axis=1,
        ell_min=2,
        ell_max=highest,
        spin_weight=-2,
        data_type="h",
        frame_type="inertial",
        r_is_scaled_out=True,
        m_is_scaled_out=True,
    )
