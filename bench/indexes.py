"""Compare the self-indexes, as chapter 4 of Hurkała's thesis does. Use `make bench-indexes`."""

import math
import os
import random
import shutil
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

import cache
import corpora
import report
from measure import median_seconds, succeed_once
from peers import RIPGREP
from report import Cells
from run import open_workspace
from workspace import BenchError, Workspace, say

TYPES = ("fm", "fm-flat", "rlfm", "r", "lz78", "lz77")
TEXT_LENGTHS = (10**4, 10**5, 10**6, 10**7, 10**8)
PATTERN_LENGTHS = (10, 100, 1000, 10000)
LINE = 1 << 14  # an index points to lines, so even random text has some

# The weights of the symbols. The thesis's skewed alphabets are infinite; these go on far enough.
ALPHABETS: dict[str, list[float]] = {
    "4": [1] * 4,
    "16": [1] * 16,
    "64": [1] * 64,
    "skew 1/2": [2.0**-i for i in range(1, 30)],
    "skew 1/3": [5 / 6, *(3.0**-i for i in range(2, 20))],
}

RARE = {
    "english": "zymotic",
    "dna": "GGTAACGGTGCGGGCTGACG",
    "log": "req=eaf6dacb2ced6525",
    "versions": "aleatory",
}


@dataclass(frozen=True)
class Query:
    hits: float
    counting: float  # seconds
    locating: float

    @property
    def per_hit(self) -> float:
        return self.locating / self.hits


@dataclass(frozen=True)
class Result:
    seconds: float
    peak_bytes: int
    share: float  # of the text's size
    queries: dict[int, Query]  # by pattern length


def random_text(space: Workspace, alphabet: str, length: int) -> Path:
    """Shorter texts are the start of the longest."""

    def make_longest(_: Workspace, out: Path) -> None:
        weights = ALPHABETS[alphabet]
        symbols = range(ord("0"), ord("0") + len(weights))
        source = random.Random(alphabet)
        with out.open("wb") as text:
            while text.tell() < max(TEXT_LENGTHS):
                text.write(bytes(source.choices(symbols, weights, k=LINE - 1)) + b"\n")

    longest = space.provide("random-" + "".join(filter(str.isalnum, alphabet)), make_longest)
    path = space.folder / "random"
    with longest.open("rb") as text:
        path.write_bytes(text.read(length))
    return path


def build_and_ask(space: Workspace, text: Path, kind: str, options: list[str]) -> Result:
    folder = Path(os.environ["IDXGREP_INDEX_DIR"])
    shutil.rmtree(folder, ignore_errors=True)
    command = [space.idxgrep, "--build-index", f"--index-type={kind}", *options, text.name]
    build = succeed_once(command)
    size = sum(file.stat().st_size for file in cache.files_under(folder))
    command = [space.program("index_trial"), text.name, *map(str, PATTERN_LENGTHS)]
    lines = subprocess.run(command, stdout=subprocess.PIPE, text=True, check=True).stdout
    queries = {
        int(length): Query(*map(float, figures))
        for length, *figures in map(str.split, lines.splitlines())
    }
    return Result(build.seconds, build.peak_bytes, size / text.stat().st_size, queries)


def microseconds(seconds: float) -> str:
    return f"{seconds * 1e6:,.0f}" if seconds >= 1e-5 else f"{seconds * 1e6:.2g}"


def describe(result: Result) -> Cells:
    queries = result.queries.values()
    return {
        "build": report.duration(result.seconds),
        "memory": report.memory(result.peak_bytes),
        "size": f"{result.share:.3f}",
        "count, µs": " / ".join(microseconds(query.counting) for query in queries),
        "locate, µs a hit": " / ".join(microseconds(query.per_hit) for query in queries),
    }


def compare_on_corpus(space: Workspace, name: str, results: dict[str, Result]) -> list[Cells]:
    text = corpora.corpus(space, name)
    cache.reload(text)
    arguments = ["-nF", RARE[name], name]
    theirs = succeed_once(RIPGREP.command(space, arguments))
    lines: list[Cells] = []
    for kind in TYPES:
        say(f"{name}: {kind}")
        results[kind] = build_and_ask(space, text, kind, [])
        ours = succeed_once([space.idxgrep, "--index=always", *arguments])
        if ours.answer != theirs.answer:
            raise BenchError(f"{kind} and ripgrep disagree on {name}")
        our_time, their_time = median_seconds([ours, theirs])
        rare = f"{report.duration(our_time)}, {their_time / our_time:.1f} × ripgrep"
        lines.append(
            {"corpus": f"`{name}`", "type": f"`{kind}`", **describe(results[kind]), "rare": rare}
        )
    return lines


def compare_on_alphabet(space: Workspace, alphabet: str) -> list[Cells]:
    lines: list[Cells] = []
    for length in TEXT_LENGTHS:
        say(f"alphabet {alphabet}: {length:,} symbols")
        text = random_text(space, alphabet, length)
        for kind in TYPES:
            result = build_and_ask(space, text, kind, ["--segment-size=48M"])
            lines.append({"n": f"10^{len(str(length)) - 1}", "type": f"`{kind}`", **describe(result)})
    return lines


def plot(results: dict[str, dict[str, Result]]) -> str:
    """Size against locate time, both on logarithmic scales."""
    points = {
        name[0] + str(TYPES.index(kind) + 1): (result.share, result.queries[10].per_hit * 1e6)
        for name, by_type in results.items()
        for kind, result in by_type.items()
    }
    rows = {label: round(4 * math.log10(time)) for label, (_, time) in points.items()}
    lines = ["µs a hit"]
    for row in range(max(rows.values()), min(rows.values()) - 1, -1):
        cells = [" "] * 90
        for label in (label for label in points if rows[label] == row):
            column = max(round(24 * math.log10(points[label][0] * 100)), 0)
            while "".join(cells[column : column + 2]).strip():
                column += 1
            cells[column : column + 2] = label
        lines.append(f"{10 ** (row / 4):8.3g} |{''.join(cells).rstrip()}")
    lines.append(" " * 9 + "+" + "-" * 80)
    lines.append(" " * 10 + "".join(f"{size:<24}" for size in ("0.01", "0.1", "1", "10")).rstrip())
    lines.append(" " * 10 + "size / text")
    key = ", ".join(f"{number + 1} `{kind}`" for number, kind in enumerate(TYPES))
    body = "\n".join(lines)
    return f"```\n{body}\n```\n\nThe letter is the corpus's initial. The digit is the type: {key}."


def main() -> None:
    space = open_workspace()
    os.environ["IDXGREP_INDEX_DIR"] = str(space.folder / "scratch-indexes")
    print(report.header(space), flush=True)
    results: dict[str, dict[str, Result]] = {name: {} for name in RARE}
    lines = [line for name in RARE for line in compare_on_corpus(space, name, results[name])]
    print(f"\n## Corpora\n\n{report.table(lines)}")
    print(f"\n## Size against locate time, for m = 10\n\n{plot(results)}", flush=True)
    for alphabet in ALPHABETS:
        table = report.table(compare_on_alphabet(space, alphabet))
        print(f"\n## Random text, alphabet {alphabet}\n\n{table}", flush=True)
    shutil.rmtree(os.environ["IDXGREP_INDEX_DIR"])


if __name__ == "__main__":
    try:
        main()
    except (BenchError, OSError, subprocess.CalledProcessError) as error:
        sys.exit(f"bench: {error}")
