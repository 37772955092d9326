"""Reading the folder of a run."""

import json
import os
from decimal import Decimal
from itertools import takewhile
from pathlib import Path
from typing import Any

import numpy as np

from ._run import Run
from ._tables import Table


def table_names(summary: dict[str, Any]) -> list[str]:
    """The text files of a run. They follow from its settings, which every release has kept."""
    settings = summary["settings"]
    radii = [f"rstar{np.format_float_positional(own, trim='-')}" for own in settings["observers"]]
    if settings["command"] == "tail":
        return [f"tail_{place}.txt" for place in ["scri", "horizon", *radii]]
    quantities, names = ["h"], ["fluxes.txt", "trajectory.txt"]
    if settings["psi4"] or {"multipole", "core"} & set(settings["format"]):
        quantities.append("psi4")
    if any(settings[key] is not None for key in ["inclination", "azimuth", "mass"]):
        names.append("polarisations.txt")
    for mode in summary["modes"]:
        for place in ["", *(f"_{radius}" for radius in radii)]:
            names += [f"{own}_l{mode['l']}_m{mode['m']}{place}.txt" for own in quantities]
    return names


def read_table(path: Path, is_paired: bool) -> Table:
    with path.open(encoding="utf-8-sig") as file:
        header = "".join(takewhile(lambda line: line.startswith("#"), file))
    if not header:
        raise ValueError("it has lost its header")
    values = np.loadtxt(path, ndmin=2, encoding="utf-8-sig")
    if values.shape[1] != len(header.splitlines()[-1].lstrip("#").split()):
        raise ValueError("its rows do not have the columns that its header names")
    if not is_paired:
        return Table(header, values)
    cells = np.loadtxt(path, dtype=object, ndmin=2, encoding="utf-8-sig")
    rests = [float(Decimal(text) - Decimal(float(text))) for text in cells.flat]
    return Table(header, values, np.reshape(rests, values.shape))


def load(folder: str | os.PathLike[str]) -> Run:
    """The run in a folder that the command, or `Run.save`, of any release has written."""
    path = Path(folder) / "summary.json"
    if not path.exists():
        is_begun = (Path(folder) / "rwz-unfinished").exists()
        why = "its run is unfinished; go on with resume=True" if is_begun else "it holds no run"
        raise FileNotFoundError(f"{folder} has no summary.json, so {why}")
    try:
        summary = json.loads(path.read_bytes())
        names, is_dd = table_names(summary), summary["settings"]["precision"] == "dd"
    except (ValueError, KeyError, TypeError) as error:
        raise ValueError(f"{path} is not the summary of a run with waves: {error!r}") from None
    tables = {}
    for name in names:
        try:
            is_paired = is_dd and name not in ["fluxes.txt", "polarisations.txt"]
            tables[name] = read_table(Path(folder) / name, is_paired)
        except ValueError as error:
            raise ValueError(f"{Path(folder) / name} is damaged: {error}") from None
    lengths = {name: len(own._values) for name, own in tables.items() if name != "trajectory.txt"}
    shortest = min(lengths, key=lengths.__getitem__)
    if lengths[shortest] < max(lengths.values()):
        raise ValueError(f"{Path(folder) / shortest} is damaged: it has fewer rows than the others")
    return Run(summary, tables)
