"""Rows that time an update beside the full build. They work on a copy of the corpus."""

import random
import shutil
import statistics
import subprocess
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import cache
import corpora
import report
from builds import THREADS, build_index
from measure import median_seconds, succeed_once, try_once
from report import Cells
from workspace import Workspace, say

RUNS = 5


def edit_files(tree: Path, count: int) -> None:
    small = sorted(file for file in corpora.text_files(tree) if file.stat().st_size < 1 << 16)
    for file in random.Random(1).sample(small, count):
        file.write_bytes(b"/* edited */\n" + file.read_bytes())


def append_one_percent(log: Path) -> None:
    with log.open("rb") as old:
        lines = old.readlines(log.stat().st_size // 100)
    with log.open("ab") as grown:
        grown.writelines(line.swapcase() for line in lines)


@dataclass(frozen=True)
class Update:
    corpus: str
    label: str
    change: Callable[[Path], None]
    options: tuple[str, ...] = ()

    def measure(self, space: Workspace, text: Path) -> Cells:
        say(f"{self.corpus}: {self.label}")
        scratch = space.folder / "scratch"
        shutil.rmtree(scratch, ignore_errors=True)
        scratch.mkdir()
        subprocess.run(["cp", "-a", text, scratch], check=True)
        copy = scratch / text.name
        shutil.rmtree(corpora.index_folder(copy), ignore_errors=True)
        cache.reload(copy)
        full = build_index(space, copy, self.options).seconds
        update = statistics.median(self._update(space, copy) for _ in range(RUNS))
        search = try_once([space.idxgrep, "-rF", "no_such_string", str(copy)])
        sweep = median_seconds([search])[0]
        subprocess.run([space.idxgrep, "--index-status", copy], check=True, capture_output=True)
        shutil.rmtree(scratch)
        return {
            "corpus": f"`{self.corpus}`",
            "change": self.label,
            "full build": report.duration(full),
            "update": report.duration(update),
            "update / build": f"{update / full:.1%}",
            "an absent string": report.duration(sweep),
        }

    def _update(self, space: Workspace, copy: Path) -> float:
        self.change(copy)
        return succeed_once([space.idxgrep, "--build-index", f"-j{THREADS}", str(copy)]).seconds
