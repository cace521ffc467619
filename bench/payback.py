"""Rows that work out, from other rows, after how many searches a build has paid for itself."""

import math
from dataclasses import dataclass

import report
from builds import Build
from peers import RIPGREP
from report import Cells
from searches import OURS, Search


@dataclass(frozen=True)
class Payback:
    build: Build
    indexed: Search
    scanned: Search  # the same search, without the index

    def steps(self) -> list[Build | Search]:
        return [self.build, self.indexed, self.scanned]

    def _beside(self, others: list[float]) -> str:
        runs = zip(self.build.times, self.indexed.times[OURS], others)
        counts = [cost / (slow - quick) if slow > quick else math.inf for cost, quick, slow in runs]
        return report.span(counts) if counts else "output differs"

    def cells(self) -> Cells:
        return {
            "corpus": f"`{self.build.corpus}`",
            "beside ripgrep": self._beside(self.indexed.times.get(RIPGREP.name, [])),
            "beside idxgrep with no index": self._beside(self.scanned.times[OURS]),
        }
