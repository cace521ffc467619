"""What is measured: each suite is a table, and each row is a line of it."""

from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Protocol

from builds import THREADS, Build
from peers import GZIP_PEERS, RIPGREP
from phrases import Phrases
from report import MIB, Cells
from searches import NO_INDEX, Search, cold, in_tree
from updates import Update, append_one_percent, edit_files
from workspace import Workspace


class Row(Protocol):
    @property
    def corpus(self) -> str:
        """A key of corpora.RECIPES."""

    def measure(self, space: Workspace, text: Path) -> Cells:
        """`text` is the corpus: it is in the current folder, and in the page cache."""


@dataclass(frozen=True)
class Suite:
    title: str
    rows: list[Row]


BUILD: list[Row] = [
    Build("linux.txt", 0.14, memory_target=400 * MIB, options=("--lean",)),
    Build("linux.txt", 0.36, time_target=0.23, memory_target=400 * MIB),
    Build("tree", 0.14, memory_target=400 * MIB, options=("--lean",)),
    Build("tree", 0.36, time_target=1, memory_target=400 * MIB),
    Build("english"),
    Build("dna"),
    Build("log", time_target=0.23),
    Build("versions", size_target=0.08),
    Build("linux.gz"),
    Build("log.gz", size_target=0.33),
]

SEARCH: list[Row] = [
    Search("linux.txt", "rare", "-nF PM_RESUME", 20),
    Search("linux.txt", "part of a word", "-nF E_TURN_OF", 20),
    Search("linux.txt", "absent", "-nF spin_lock_irqsafe_nowhere", 20),
    Search("linux.txt", "common", "-nF spin_lock_irqsave", 4),
    Search("linux.txt", "very common", "-nF return", 1.2),
]

SCAN: list[Row] = [
    Search("linux.txt", "rare", "-nF PM_RESUME", 1.2, NO_INDEX),
    Search("linux.txt", "part of a word", "-nF E_TURN_OF", 1.2, NO_INDEX),
    Search("linux.txt", "absent", "-nF spin_lock_irqsafe_nowhere", 1.2, NO_INDEX),
    Search("linux.txt", "common", "-nF spin_lock_irqsave", 1.2, NO_INDEX),
    Search("linux.txt", "very common", "-nF return", 1.2, NO_INDEX),
]

PATTERNS: list[Row] = [
    Search("linux.txt", "any case", "-ni pm_resume", 15),
    Search("linux.txt", "whole word", "-nw PM_RESUME", 15),
    Search("linux.txt", "alternation", "-n -E 'ERR_SYS|PME_TURN_OFF|LINK_REQ_RST|CFG_BME_EVT'", 15),
    Search("linux.txt", "inner literal", "-n -E '[A-Z]+_RESUME'", 10),
    Search("linux.txt", "1,000 rare strings", "-nF -f identifiers", 5, needs=("identifiers",)),
    Search("linux.txt", "no useful literal", "-n -E '[0-9a-f]{8}-[0-9a-f]{4}-[0-9a-f]{4}'", 1),
    Search("linux.txt", "no literal at all", "-n -E '[A-Z]{12}[a-z]{6}'"),
]

TREE: list[Row] = [
    in_tree("rare", "PM_RESUME", 4),
    in_tree("common", "spin_lock_irqsave", 2.5),
    in_tree("rare", "PM_RESUME", 50, "--trust-index"),
    in_tree("rare", "PM_RESUME", 1, NO_INDEX),
    in_tree("common", "spin_lock_irqsave", 1, NO_INDEX),
]

UPDATE: list[Row] = [
    Update("tree", "one small file edited", partial(edit_files, count=1)),
    Update("tree", "100 small files edited", partial(edit_files, count=100)),
    Update("log", "1% appended, `--append-only`", append_one_percent, ("--append-only",)),
]

COMPRESSED: list[Row] = [
    Search("linux.gz", "rare", "-nF PM_RESUME", 100, peers=GZIP_PEERS),
    Search("linux.gz", "no index", "-nF PM_RESUME", 1, NO_INDEX, GZIP_PEERS),
    Search("log.gz", "one request", "-nF req=eaf6dacb2ced6525", 100, peers=GZIP_PEERS),
    Search("log.gz", "no index", "-nF req=eaf6dacb2ced6525", 1, NO_INDEX, GZIP_PEERS),
]

SCALE: list[Row] = [
    Build("linux10.txt"),
    Search("linux10.txt", "rare", "-nF PM_RESUME", 20, peers=(RIPGREP,)),
]

TEXTS: list[Row] = [
    Search("english", "rare", "-nF zymotic"),
    Search("english", "common", "-nF Milton"),
    Search("dna", "rare", "-nF GGTAACGGTGCGGGCTGACG"),
    Search("dna", "common", "-nF GATTACA"),
    Search("log", "one request", "-nF req=eaf6dacb2ced6525"),
    Search("log", "one client", "-nF 10.38.33.33"),
    Search("log", "common", "-nF '\" 500 '"),
]

COLD: list[Row] = [
    cold("linux.txt", "rare", "-nF PM_RESUME"),
    cold("linux.txt", "common", "-nF spin_lock_irqsave"),
]

# In the order of measuring: builds come first, so that searches use their indexes.
SUITES = {
    "build": Suite(f"Building, with -j{THREADS} (one run each)", BUILD),
    "search": Suite("Searching an indexed file", SEARCH),
    "phrases": Suite("Strings from anywhere in the text", [Phrases("linux.txt", 200)]),
    "scan": Suite(f"Searching with `{NO_INDEX}`", SCAN),
    "patterns": Suite("Regular expressions and many patterns", PATTERNS),
    "tree": Suite("Searching a tree", TREE),
    "update": Suite("Updating an index (median of five)", UPDATE),
    "compressed": Suite("Searching with `--decompress`, beside `rg -z`", COMPRESSED),
    "texts": Suite("Other kinds of text", TEXTS),
    "cold": Suite("Cold cache: text and index evicted before each run", COLD),
    "scale": Suite("Ten times `linux.txt`", SCALE),
}
ONLY_BY_NAME = ("scale",)  # it needs 20 GB of disk, and as much memory to be warm
