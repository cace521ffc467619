"""The programs that idxgrep is compared with, and how each takes grep's arguments."""

import os
import re
import subprocess
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import lru_cache
from pathlib import Path

from workspace import BenchError, Command, Workspace, shell

SKIP_INDEX = "--exclude-dir=.idxgrep"


@dataclass(frozen=True)
class Peer:
    name: str
    program: Callable[[Workspace], str]
    options: tuple[str, ...] = ()  # always given
    implied: tuple[str, ...] = ()  # options of grep's that it assumes, and must not be given
    own_index: bool = False  # it searches what it has indexed, and prints absolute paths
    include: str = "--include="  # its spelling of that option
    rival: bool = False  # whether idxgrep's speed is given as a multiple of its own

    def command(self, space: Workspace, arguments: Command, operands: Command) -> Command:
        kept = [word for word in arguments if word not in self.implied]
        kept = [re.sub("^--include=", self.include, word) for word in kept]
        return [self.program(space), *self.options, *kept, *([] if self.own_index else operands)]


@lru_cache
def _ripgrep(_: Workspace) -> str:
    finder = Path(__file__).resolve().parent.parent / "tests" / "find-ripgrep"
    found = subprocess.run([finder, "--install"], stdout=subprocess.PIPE, text=True, check=False)
    if found.returncode != 0:
        raise BenchError("ripgrep 15 is missing")
    return found.stdout.rstrip("\n")


def _cindex(tree: Path, out: Path) -> None:
    shell('CSEARCHINDEX="$1" cindex "$2" 2>/dev/null', out.parent, out, tree)


def time_cindex(space: Workspace, tree: Path) -> float:
    with tempfile.TemporaryDirectory(dir=space.folder) as scratch:
        start = time.perf_counter()
        _cindex(tree, Path(scratch, "index"))
        return time.perf_counter() - start


def _csearch(space: Workspace) -> str:
    """Also points it to its index of the tree."""

    def index(_: Workspace, out: Path) -> None:
        _cindex(space.folder / "tree", out)

    os.environ["CSEARCHINDEX"] = str(space.provide("csearchindex", index))
    return "csearch"


RIPGREP = Peer(
    "ripgrep", _ripgrep, ("--no-config", "-uuu"), ("-E", "-r"), include="--glob=", rival=True
)
UGREP = Peer("ugrep", lambda _: "ugrep")
GREP = Peer("GNU grep", lambda _: "grep", (SKIP_INDEX,))
PEERS = (RIPGREP, UGREP, GREP)

CSEARCH = Peer("csearch", _csearch, implied=("-r",), own_index=True, rival=True)
TREE_RIPGREP = replace(RIPGREP, options=(*RIPGREP.options, "--glob=!.idxgrep"))
TREE_PEERS = (TREE_RIPGREP, replace(UGREP, options=("--hidden", SKIP_INDEX)), GREP, CSEARCH)

ZGREP = Peer("zgrep", lambda _: "zgrep")
GZIP_PEERS = (replace(RIPGREP, options=(*RIPGREP.options, "-z")), ZGREP)
