"""Markdown for the results."""

import os
import platform
import re
import subprocess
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


def verdict(target: str, met: bool) -> str:
    return f"{target}: {'met' if met else '**missed**'}"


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
        f"- Programs: {versions}.\n"
        "- Search times are medians for the whole process, by `hyperfine -N --output=pipe`, in the "
        f"{os.environ['LC_ALL']} locale. Outputs were first checked against GNU grep's."
    )
