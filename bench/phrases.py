"""The row that times many strings, cut from seeded places in a corpus whatever its words."""

import os
import random
import statistics
from dataclasses import dataclass
from pathlib import Path

import report
from builds import ensure_index
from measure import median_seconds, try_once
from peers import RIPGREP
from report import Cells
from workspace import BenchError, Workspace, say

SHORTEST = 6
LONGEST = 40
MOST_LINES = 1000
ROUNDS = 2


def _cut(text: Path, source: random.Random) -> str | None:
    """None if the place has a line end, or part of a character."""
    with text.open("rb") as file:
        file.seek(source.randrange(text.stat().st_size - LONGEST))
        cut = file.read(source.randint(SHORTEST, LONGEST))
    try:
        return None if b"\n" in cut else cut.decode()
    except UnicodeDecodeError:
        return None


@dataclass(frozen=True)
class Phrases:
    corpus: str
    count: int
    seed: int = int(os.environ.get("BENCH_SEED", "1"))

    def measure(self, space: Workspace, text: Path) -> Cells:
        ensure_index(space, text)
        say(f"{self.corpus}: {self.count} strings")
        source = random.Random(self.seed)
        times: list[list[float]] = []
        while len(times) < self.count:
            if (string := _cut(text, source)) and (pair := self._time(space, string)):
                times.append(pair)
        speeds = sorted(theirs / ours for ours, theirs in times)
        ours = statistics.median(pair[0] for pair in times)
        theirs = statistics.median(pair[1] for pair in times)
        return {
            "corpus": f"`{self.corpus}`",
            "strings": str(self.count),
            "idxgrep, median": report.duration(ours),
            "ripgrep, median": report.duration(theirs),
            "speed / ripgrep: median": f"{statistics.median(speeds):.1f}",
            "nine in ten": f"{speeds[len(speeds) // 10]:.1f}",
            "worst": f"{speeds[0]:.1f}",
        }

    def _time(self, space: Workspace, string: str) -> list[float] | None:
        """idxgrep's time and ripgrep's, or None if the string is on too many lines."""
        arguments = ["-nF", "-e", string, self.corpus]
        ours = try_once([space.idxgrep, f"-m{MOST_LINES + 1}", *arguments])
        if ours.answer.lines > MOST_LINES:
            return None
        trials = [try_once([space.idxgrep, *arguments]), try_once(RIPGREP.command(space, arguments))]
        if trials[0].answer != trials[1].answer:
            raise BenchError(f"idxgrep and ripgrep disagree on {string!r}")
        return median_seconds(trials, rounds=ROUNDS)
