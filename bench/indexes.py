"""Compare the types of index that are named, or all of them. Use `make bench-indexes`.

The self-indexes are also tried on random text, as in chapter 4 of Hurkała's thesis.
"""

import os
import random
import shutil
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

import corpora
import report
from builds import TYPES, build_index, index_size
from measure import median_seconds, succeed_once
from peers import GREP
from report import Cells
from run import open_workspace
from workspace import BenchError, Workspace, say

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
    path = Path("random")
    with longest.open("rb") as text:
        path.write_bytes(text.read(length))
    return path


def ask(space: Workspace, text: Path) -> dict[int, Query]:
    command = [space.program("index_trial"), str(text), *map(str, PATTERN_LENGTHS)]
    environment = {**os.environ, "IDXGREP_INDEX_DIR": str(corpora.index_folder(text))}
    lines = subprocess.check_output(command, text=True, env=environment)
    return {
        int(length): Query(*map(float, figures))
        for length, *figures in map(str.split, lines.splitlines())
    }


def build_and_ask(space: Workspace, text: Path, kind: str, *options: str) -> Result:
    """`words` cannot count, and finds only candidates, so it is asked nothing."""
    build = build_index(space, text, f"--index-type={kind}", *options)
    queries = {} if kind == "words" else ask(space, text)
    return Result(build.seconds, build.peak_bytes, index_size(text) / text.stat().st_size, queries)


def microseconds(seconds: float) -> str:
    return f"{seconds * 1e6:,.0f}" if seconds >= 1e-5 else f"{seconds * 1e6:.2g}"


def describe(result: Result) -> Cells:
    queries = result.queries.values()
    return {
        "build": report.duration(result.seconds),
        "memory": report.memory(result.peak_bytes),
        "size": f"{result.share:.3f}",
        "count, µs": " / ".join(microseconds(query.counting) for query in queries) or "n/a",
        "locate, µs a hit": " / ".join(microseconds(query.per_hit) for query in queries) or "n/a",
    }


def compare_on_corpus(space: Workspace, name: str, kinds: list[str]) -> list[Cells]:
    text = corpora.warm(space, name)
    arguments = ["-nF", RARE[name]]
    expected = succeed_once(GREP.command(space, arguments, [name])).answer
    lines: list[Cells] = []
    for kind in kinds:
        say(f"{name}: {kind}")
        result = build_and_ask(space, text, kind)
        ours = succeed_once([*corpora.idxgrep_on(space, text), "--index=always", *arguments, name])
        if ours.answer != expected:
            raise BenchError(f"{kind} and grep disagree on {name}")
        rare = report.duration(median_seconds([ours])[0])
        lines.append({"corpus": f"`{name}`", "type": f"`{kind}`", **describe(result), "rare": rare})
    shutil.rmtree(corpora.index_folder(text))
    return lines


def compare_on_alphabet(space: Workspace, alphabet: str, kinds: list[str]) -> list[Cells]:
    lines: list[Cells] = []
    for length in TEXT_LENGTHS:
        say(f"alphabet {alphabet}: {length:,} symbols")
        text = random_text(space, alphabet, length)
        for kind in kinds:
            cells = describe(build_and_ask(space, text, kind, "--segment-size=48M"))
            lines.append({"n": f"10^{len(str(length)) - 1}", "type": f"`{kind}`", **cells})
        shutil.rmtree(corpora.index_folder(text))
    return lines


def main(kinds: list[str]) -> None:
    for kind in kinds:
        if kind not in TYPES:
            raise BenchError(f"no type is called {kind}; try {', '.join(TYPES)}")
    space = open_workspace()
    print(report.header(space), flush=True)
    lines = [line for name in RARE for line in compare_on_corpus(space, name, kinds)]
    print(f"\n## Corpora\n\n{report.table(lines)}", flush=True)
    if self_indexes := [kind for kind in kinds if kind != "words"]:
        for alphabet in ALPHABETS:
            table = report.table(compare_on_alphabet(space, alphabet, self_indexes))
            print(f"\n## Random text, alphabet {alphabet}\n\n{table}", flush=True)


if __name__ == "__main__":
    try:
        main(sys.argv[1:] or list(TYPES))
    except (BenchError, OSError, subprocess.CalledProcessError) as error:
        sys.exit(f"bench: {error}")
