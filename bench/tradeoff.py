"""Measure the size and the query time of every type of index on samples, and plot them."""

import re
import statistics
from dataclasses import dataclass
from pathlib import Path

import corpora
import plot
from builds import TYPES, build_index, index_size
from measure import search_stats, try_once
from peers import GREP
from phrases import LONGEST, SHORTEST, cut_queries
from workspace import BenchError, Command, Workspace, say

# Near-copies need a longer sample to show what they are.
SAMPLE_MEGABYTES = {"linux.txt": 16, "log": 16, "dna": 16, "versions": 48}
STRINGS = 21
MOST_LINES = 100


def _sample(space: Workspace, name: str, size: int) -> Path:
    """Whole lines, from a third of the way in: linux.txt starts with documentation."""
    whole = corpora.corpus(space, name)
    sample = Path(corpora.COPIES, f"sample-of-{name}")
    sample.parent.mkdir(exist_ok=True)
    with whole.open("rb") as text:
        text.seek(whole.stat().st_size // 3)
        text.readline()
        sample.write_bytes(b"".join(text.readlines(size)))
    return sample


def _seconds_inside(command: Command) -> float:
    """Starting the process would hide the differences, on so small a text."""
    found = re.search(r"^time: ([\d.]+) s$", search_stats(command), re.MULTILINE)
    if not found:
        raise BenchError("--stats gives no time")
    return float(found[1])


def _points(space: Workspace, text: Path) -> list[plot.Point]:
    queries = cut_queries(space, text, STRINGS, MOST_LINES)
    expected = [try_once(GREP.command(space, query, [str(text)])).answer for query in queries]
    start = [*corpora.idxgrep_on(space, text), "--index=always"]
    commands = [[*start, *query, str(text)] for query in queries]
    points = []
    for kind in TYPES:
        say(f"{text}: {kind}")
        build_index(space, text, f"--index-type={kind}")
        if [try_once(command).answer for command in commands] != expected:
            raise BenchError(f"{kind} and grep disagree on {text}")
        seconds = statistics.median(map(_seconds_inside, commands * 3))
        points.append(plot.Point(kind, index_size(text) / text.stat().st_size, seconds * 1000))
    return points


@dataclass(eq=False)
class Tradeoff:
    _drawn: bool = False

    def measure(self, space: Workspace) -> None:
        if self._drawn:
            return
        panels = {}
        for name, megabytes in SAMPLE_MEGABYTES.items():
            text = _sample(space, name, megabytes * 10**6)
            panels[f"{text.stat().st_size / 1e6:.0f} MB of {name}"] = _points(space, text)
        caption = [
            "Across: index size / text size. Up: query time in ms. Lower left is better.",
            f"Times are medians over {STRINGS} strings of {SHORTEST} to {LONGEST} bytes, each on "
            f"at most {MOST_LINES} lines, without process start-up.",
        ]
        path = space.build / "bench" / "index-types.svg"
        path.write_text(plot.draw(panels, caption), encoding="utf-8")
        say(f"the plot is in {path}")
        self._drawn = True
