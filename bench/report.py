"""Markdown for the results."""

import math
import os
import platform
import re
import statistics
import subprocess
from collections.abc import Iterable
from pathlib import Path

from peers import PEERS
from workspace import Workspace

MIB = 1 << 20

Cells = dict[str, str]  # one line of a table, by column heading


def duration(seconds: float) -> str:
    if seconds >= 1:
        return f"{seconds:.2f} s"
    return f"{seconds * 1000:.{1 if seconds < 0.1 else 0}f} ms"


def memory(size: int) -> str:
    return f"{size / MIB:,.0f} MiB"


def median(seconds: list[float]) -> str:
    return duration(statistics.median(seconds))


def _number(value: float) -> str:
    if math.isinf(value):
        return "never"
    decimals = sum(value < limit for limit in (10, 2, 0.1))
    return f"{value:,.{decimals}f}"


def span(values: Iterable[float]) -> str:
    """From the lowest to the highest."""
    ordered = sorted(values)
    return f"{_number(ordered[0])} to {_number(ordered[-1])}"


def ratios(dividends: list[float], divisors: list[float]) -> str:
    """Each list has a figure for each run."""
    return span(above / below for above, below in zip(dividends, divisors, strict=True))


def table(lines: list[Cells]) -> str:
    """Columns that are empty throughout are left out."""
    every_heading = dict.fromkeys(heading for line in lines for heading in line)
    headings = [name for name in every_heading if any(line.get(name) for line in lines)]
    rows = [headings, ["---"] * len(headings)]
    rows += [[line.get(name, "").replace("|", "\\|") for name in headings] for line in lines]
    return "\n".join(f"| {' | '.join(row)} |" for row in rows)


def _version(program: str) -> str:
    text = subprocess.run([program, "--version"], capture_output=True, text=True, check=True).stdout
    found = re.search(r"\d+(\.\d+)+", text)
    return found[0] if found else "(unknown version)"


def header(space: Workspace) -> str:
    model = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text(encoding="utf-8"))
    gibibytes = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGESIZE") / (1 << 30)
    programs = {"idxgrep": space.idxgrep, **{peer.name: peer.program(space) for peer in PEERS}}
    versions = ", ".join(f"{name} {_version(program)}" for name, program in programs.items())
    return (
        f"- Machine: {model[1] if model else platform.machine()}, "
        f"{len(os.sched_getaffinity(0))} CPUs, {gibibytes:.0f} GiB, Linux {platform.release()}.\n"
        f"- Programs: {versions}."
    )
