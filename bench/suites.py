"""What is measured, and in which tables it is shown."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Protocol

from builds import THREADS, Build
from conditions import Edited, Evicted, Touched
from duels import Duel, Watched, fuzzy_ugrep, own_scan, ripgrep, ripgrep_pipeline
from edits import RARE
from payback import Payback
from peers import GZIP_PEERS, RIPGREP, TREE_PEERS, TREE_RIPGREP
from phrases import Phrases
from report import Cells
from searches import NO_INDEX, Search
from tradeoff import Tradeoff
from updates import Update, append_one_percent, edit_files
from watch import WATCHED, Watch
from workspace import Workspace


class Step(Protocol):
    def measure(self, space: Workspace) -> None:
        """Add one run. The workspace is the current folder."""


class Row(Protocol):
    def cells(self) -> Cells:
        """Sum up the runs."""


@dataclass(frozen=True)
class Table:
    title: str
    rows: Sequence[Row]


@dataclass(frozen=True)
class Suite:
    steps: Sequence[Step]  # one that two suites share is measured once in each run
    tables: Sequence[Table]


def one_table(title: str, rows: Sequence[Build | Search | Phrases | Duel]) -> Suite:
    return Suite(rows, [Table(title, rows)])


def unindexed(search: Search) -> Search:
    return replace(search, own=NO_INDEX)


in_linux = partial(Search, "linux.txt")
in_tree = partial(Search, "tree", peers=TREE_PEERS)
in_tree_copy = partial(Search, "copies/tree", peers=(TREE_RIPGREP,))
in_gzip = partial(Search, peers=GZIP_PEERS)
watched = partial(in_tree_copy, says=WATCHED)
# Every scanner waits for the same disk, so one peer is enough.
cold = partial(in_linux, peers=(RIPGREP,), condition=Evicted())


def payback(build: Build, rare: Search) -> Payback:
    return Payback(build, rare, unindexed(rare))


REQUEST = "-nF req=eaf6dacb2ced6525"
SERVER_ERRORS = "-nF '\" 500 '"

LINUX = payback(Build("linux.txt", lean=True, peer=True), in_linux("rare", f"-nF {RARE}"))
TREE = payback(Build("tree", lean=True, peer=True), in_tree("rare", f"-r -n {RARE}"))
LOG = payback(Build("log", peer=True), Search("log", "one request", REQUEST))
LOG_GZ = payback(Build("log.gz"), in_gzip("log.gz", "one request", REQUEST))
PAYBACKS = [LINUX, TREE, LOG, LOG_GZ]

BUILDS = [
    *(row.build for row in PAYBACKS),
    Build("linux.gz"),
    Build("english"),
    Build("dna", once=True),
    Build("versions", once=True),
]

COMMON = in_linux("common", "-nF spin_lock_irqsave")
VERY_COMMON = in_linux("very common", "-nF return")

SEARCHES = [
    LINUX.indexed,
    in_linux("part of a word", "-nF E_TURN_OF"),
    in_linux("absent", "-nF spin_lock_irqsafe_nowhere"),
    COMMON,
    VERY_COMMON,
    cold("rare, cold cache", f"-nF {RARE}"),
    cold("common, cold cache", "-nF spin_lock_irqsave"),
    cold("very common, cold cache", "-nF return"),
    LINUX.scanned,
    unindexed(COMMON),
    unindexed(VERY_COMMON),
]

PATTERNS = [
    in_linux("any case", "-ni pm_resume"),
    in_linux("whole word", f"-nw {RARE}"),
    in_linux("alternation", "-n -E 'ERR_SYS|PME_TURN_OFF|LINK_REQ_RST|CFG_BME_EVT'"),
    in_linux("inner literal", "-n -E '[A-Z]+_RESUME'"),
    in_linux("1,000 rare strings", "-nF -f identifiers", needs=("identifiers",)),
    in_linux("no useful literal", "-n -E '[0-9a-f]{8}-[0-9a-f]{4}-[0-9a-f]{4}'"),
    in_linux("no literal at all", "-n -E '[A-Z]{12}[a-z]{6}'"),
]


def both_words(label: str, first: str, second: str) -> Duel:
    return Duel("linux.txt", label, f"-n {first} --and={second}", ripgrep_pipeline(first, second))


def fuzzy(label: str, edits: int, string: str, own: str = "") -> Duel:
    arguments = f"-nF --fuzzy={edits} {string}"
    return Duel("linux.txt", label, arguments, fuzzy_ugrep(edits, string), own)


def beside_scan(label: str, arguments: str) -> Duel:
    return Duel("linux.txt", label, arguments, own_scan(arguments))


BEYOND_GREP = [
    both_words("two common words", "mutex_lock", "inode"),
    fuzzy("a rare name", 1, "hibernaton_header_save"),
    fuzzy("a rare name", 2, "hibernaton_heder_save"),
    fuzzy("a rare name of common parts", 2, "omap_wmod_for_each"),
    fuzzy("a rare name", 1, "hibernaton_header_save", NO_INDEX),
    fuzzy("a rare name", 2, "hibernaton_heder_save", NO_INDEX),
    beside_scan("a shape", "-nE '[A-Z]{12}[a-z]{6}'"),
    beside_scan("a shape", "-nE '[0-9]{15}'"),
    beside_scan("a shape that is everywhere", "-cE '[a-z]{5}'"),
    beside_scan("two words that are everywhere", "-c if --and=in"),
    beside_scan("a short name", "-cF --fuzzy=2 device"),
]


def as_ripgrep(label: str, arguments: str, own: str = "") -> Duel:
    return Duel("copies/tree", label, arguments, ripgrep(arguments), own, as_rg=True)


IDXRG = [as_ripgrep("rare", f"-n {RARE}", NO_INDEX), as_ripgrep("rare", f"-n {RARE}")]
IDXRG_WATCHED = [
    as_ripgrep("rare, with a watcher", f"-n {RARE}"),
    as_ripgrep("an editor's search, with a watcher", "--vimgrep -S -t c pm_resume"),
    as_ripgrep("the list of files, with a watcher", "--files"),
]

TREE_COMMON = in_tree("common", "-r -n spin_lock_irqsave")

TREE_SEARCHES = [
    TREE.indexed,
    TREE_COMMON,
    replace(TREE.indexed, own="--trust-index"),
    in_tree_copy("rare, 100 files stale", f"-r -n {RARE}", condition=Edited(100), says="stale"),
    TREE.scanned,
    unindexed(TREE_COMMON),
]

WATCH = Watch(
    [
        watched("rare, nothing changed", f"-r -n {RARE}"),
        watched("rare, 100 files just edited", f"-r -n {RARE}", condition=Edited(100)),
        watched("rare, 100 files just replaced", f"-r -n {RARE}", condition=Edited(100, True)),
        watched("common", "-r -n spin_lock_irqsave"),
        watched("rare, in C files", f"-r -n --include='*.c' {RARE}"),
    ]
)

LINUX_GZ = in_gzip("linux.gz", "rare", f"-nF {RARE}")

COMPRESSED = [
    LINUX_GZ,
    unindexed(LINUX_GZ),
    LOG_GZ.indexed,
    LOG_GZ.scanned,
    in_gzip("rotated", "one request", REQUEST, NO_INDEX),
    in_gzip("rotated", "common", SERVER_ERRORS, NO_INDEX),
]

TEXTS = [
    LOG.indexed,
    Search("log", "one client", "-nF 10.38.33.33"),
    Search("log", "common", SERVER_ERRORS),
    Search("log", "inverted", "-nvF '\" 200 '"),
    LOG.scanned,
    Search("english", "rare", "-nF zymotic"),
    Search("english", "common", "-nF Milton"),
    Search("english", "very common", "-nF the"),
    Search("copies/english", "rare, stale index", "-nF zymotic", condition=Touched(), says="stale"),
    Search("dna", "rare", "-nF GGTAACGGTGCGGGCTGACG"),
    Search("dna", "common", "-nF GATTACA"),
    Search("small", "start-up dominates", "-nF Webster"),
]

TREE_COPY = Build("copies/tree")
LOG_COPY = Build("copies/log", ("--append-only",))

UPDATES = [
    Update(TREE_COPY, "one small file edited", partial(edit_files, count=1)),
    Update(TREE_COPY, "100 small files edited", partial(edit_files, count=100)),
    Update(LOG_COPY, "1% appended, `--append-only`", append_one_percent),
]

SCALE_BUILD = Build("linux10.txt", once=True)
SCALE_SEARCH = Search("linux10.txt", "rare", f"-nF {RARE}", peers=(RIPGREP,))

# In the order of measuring: builds come first, so that searches use their indexes.
SUITES = {
    "build": one_table(f"Building, with -j{THREADS}", BUILDS),
    "search": one_table("Searching a big file", SEARCHES),
    "patterns": one_table("Regular expressions and many patterns", PATTERNS),
    "beyond": one_table("`--and`, `--fuzzy` and shapes, in `linux.txt`", BEYOND_GREP),
    "phrases": one_table("Strings from anywhere in the text", [Phrases("linux.txt", 100)]),
    "texts": one_table("Other kinds of text", TEXTS),
    "compressed": one_table("Searching with `--decompress`, beside `rg -z`", COMPRESSED),
    "tree": one_table("Searching a tree", TREE_SEARCHES),
    "update": Suite([TREE_COPY, LOG_COPY, *UPDATES], [Table("Updating an index", UPDATES)]),
    "watch": Suite(
        [WATCH],
        [Table("Searching a tree under `--watch`", WATCH.searches), Table("The watcher", [WATCH])],
    ),
    "idxrg": Suite(
        [*IDXRG, Watched(IDXRG_WATCHED)],
        [Table("`idxrg` in `tree` as a git repository", [*IDXRG, *IDXRG_WATCHED])],
    ),
    "payback": Suite(
        [step for row in PAYBACKS for step in row.steps()],
        [Table("Searches until an index has paid for its build", PAYBACKS)],
    ),
    "plot": Suite([Tradeoff()], []),
    "scale": Suite(
        [SCALE_BUILD, SCALE_SEARCH],
        [
            Table("Building for ten times `linux.txt`", [SCALE_BUILD]),
            Table("Searching ten times `linux.txt`", [SCALE_SEARCH]),
        ],
    ),
}
ONLY_BY_NAME = ("scale",)  # it needs 20 GB of disk, and as much memory to be warm
