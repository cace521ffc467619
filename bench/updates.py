"""Rows that time an update beside the full build."""

import statistics
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path

import corpora
import edits
import report
from builds import Build, update_index
from measure import succeed_once
from report import Cells
from workspace import Workspace, say

UPDATES_PER_RUN = 3


def edit_files(tree: Path, count: int) -> None:
    edits.edit(corpora.small_files(tree, count), with_rare=False)


def append_one_percent(log: Path) -> None:
    with log.open("rb") as old:
        lines = old.readlines(log.stat().st_size // 100)
    with log.open("ab") as grown:
        grown.writelines(line.swapcase() for line in lines)


@dataclass(eq=False)
class Update:
    full: Build  # of a copy; it is measured first
    label: str
    change: Callable[[Path], None]

    _times: list[float] = field(default_factory=list, init=False)

    def measure(self, space: Workspace) -> None:
        copy = corpora.warm(space, self.full.corpus)
        say(f"{copy}: {self.label}")
        times = []
        for _ in range(UPDATES_PER_RUN):
            self.change(copy)
            times.append(update_index(space, copy).seconds)
        succeed_once([*corpora.idxgrep_on(space, copy), "--index-status", str(copy)])
        self._times.append(statistics.median(times))

    def cells(self) -> Cells:
        return {
            "corpus": f"`{Path(self.full.corpus).name}`",
            "change": self.label,
            "update": report.median(self._times),
            "speed / full build": report.ratios(self.full.times, self._times),
        }
