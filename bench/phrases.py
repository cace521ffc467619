"""The row that times many strings, cut from seeded places in a corpus whatever its words."""

import os
import random
import statistics
from dataclasses import dataclass, field
from pathlib import Path

import corpora
import report
from builds import ensure_index
from measure import Trial, median_seconds, try_once
from peers import RIPGREP
from report import Cells
from workspace import BenchError, Command, Workspace, say

SHORTEST = 6
LONGEST = 40
MOST_LINES = 1000


def _cut(text: Path, source: random.Random) -> str | None:
    """None if the place has a line end, or part of a character."""
    with text.open("rb") as file:
        file.seek(source.randrange(text.stat().st_size - LONGEST))
        cut = file.read(source.randint(SHORTEST, LONGEST))
    try:
        return None if b"\n" in cut else cut.decode()
    except UnicodeDecodeError:
        return None


def cut_queries(space: Workspace, text: Path, count: int, most_lines: int) -> list[Command]:
    """grep's arguments for `count` strings of `text`, each on at most `most_lines` lines."""
    source = random.Random(int(os.environ.get("BENCH_SEED", "1")))
    probe = [*corpora.idxgrep_on(space, text), f"-m{most_lines + 1}"]
    queries: list[Command] = []
    while len(queries) < count:
        if string := _cut(text, source):
            query = ["-nF", "-e", string]
            if try_once([*probe, *query, str(text)]).answer.lines <= most_lines:
                queries.append(query)
    return queries


def _agreeing_pair(space: Workspace, text: Path, query: Command) -> list[Trial]:
    ours = try_once([*corpora.idxgrep_on(space, text), *query, str(text)])
    theirs = try_once(RIPGREP.command(space, query, [str(text)]))
    if ours.answer != theirs.answer:
        raise BenchError(f"idxgrep and ripgrep disagree on {query[-1]!r}")
    return [ours, theirs]


@dataclass(eq=False)
class Phrases:
    corpus: str
    count: int

    _pairs: list[list[Trial]] = field(default_factory=list, init=False)
    _times: list[list[float]] = field(default_factory=list, init=False)  # ours and ripgrep's
    _speeds: list[list[float]] = field(default_factory=list, init=False)  # sorted, for each run

    def measure(self, space: Workspace) -> None:
        text = corpora.warm(space, self.corpus)
        ensure_index(space, text)
        say(f"{text}: {self.count} strings")
        if not self._pairs:
            queries = cut_queries(space, text, self.count, MOST_LINES)
            self._pairs = [_agreeing_pair(space, text, query) for query in queries]
        times = [median_seconds(pair, turns=1) for pair in self._pairs]
        self._times += times
        self._speeds.append(sorted(theirs / ours for ours, theirs in times))

    def cells(self) -> Cells:
        return {
            "corpus": f"`{self.corpus}`",
            "strings": str(self.count),
            "idxgrep": report.median([ours for ours, _ in self._times]),
            "ripgrep": report.median([theirs for _, theirs in self._times]),
            "speed / ripgrep: median": report.span(map(statistics.median, self._speeds)),
            "nine in ten reach": report.span(run[len(run) // 10] for run in self._speeds),
            "worst": report.span(run[0] for run in self._speeds),
        }
