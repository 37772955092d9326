"""Waiting for a run: its warnings, its progress and Ctrl-C."""

import contextlib
import json
import os
import sys
import time
import warnings
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from . import _native
from ._tables import Table

Progress = bool | Callable[[float], object] | None


class RwzWarning(UserWarning):
    """Something that limits the results of a run. `summary["warnings"]` has the same text."""


def free_memory() -> float:
    """The bytes that a result may take, as far as the system tells."""
    limits = [float("inf")]
    with contextlib.suppress(AttributeError, ValueError, OSError):
        limits.append(os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE"))
    with contextlib.suppress(OSError, IndexError):
        available = Path("/proc/meminfo").read_text().split("MemAvailable:")[1]
        limits.append(1024 * float(available.split()[0]))
    with contextlib.suppress(OSError, ValueError):
        limits.append(float(Path("/sys/fs/cgroup/memory.max").read_text()))
    # Where nothing tells, as on Windows, this is the memory of a large workstation.
    return min(limits) if len(limits) > 1 else 64e9


class Bar:
    """A line on standard error that is rewritten in place, which notebooks show too."""

    def __init__(self) -> None:
        self.start = time.monotonic()
        self.text = ""

    def show(self, share: float) -> None:
        elapsed = time.monotonic() - self.start
        left = f", {elapsed * (1 - share) / share:.0f} s left" if share > 0 else ""
        self.write(f"rwz: [{'#' * int(30 * share):<30}] {100 * share:3.0f} %{left}")

    def write(self, text: str) -> None:
        if text != self.text:
            print(
                f"\r{text:<{len(self.text)}}", end="" if text else "\r", file=sys.stderr, flush=True
            )
        self.text = text


def execute(
    arguments: Sequence[str], in_folder: bool, progress: Progress
) -> tuple[dict[str, Any], dict[str, Table]]:
    """Runs the command with these arguments. Returns its summary, and its tables if in memory."""
    if progress is None:
        progress = "ipykernel" in sys.modules or (sys.stderr is not None and sys.stderr.isatty())
    task, bar = _native.Task(arguments, None if in_folder else free_memory()), Bar()
    try:
        is_over = False
        while not is_over:
            is_over = task.wait(0.1)
            share, new_warnings, news = task.poll()
            for warning in new_warnings:
                bar.write("")
                warnings.warn(warning, RwzWarning, stacklevel=4)
            if callable(progress):
                progress(1.0 if is_over else share)
            elif progress:
                for line in news:
                    print(f"rwz: {line}", file=sys.stderr)
                bar.show(share)
    except BaseException:
        # A run in a folder saves a checkpoint as it stops, and holds the folder until then.
        task.cancel()
        task.wait(30.0 if in_folder else 0.7)
        raise
    finally:
        bar.write("")
    summary, packed = task.result()
    tables = {}
    for name, (header, columns, high, low) in packed.items():
        values, low_parts = (np.frombuffer(half).reshape(-1, columns) for half in (high, low))
        tables[name] = Table(header, values, low_parts if low_parts.size else None)
    return json.loads(summary), tables
