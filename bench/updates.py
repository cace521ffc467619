"""Rows that time an update beside the full build. They work on a copy of the corpus."""

import random
import shutil
import subprocess
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import cache
import corpora
import report
from builds import build_index
from report import Cells
from workspace import Workspace, say


def edit_small_files(tree: Path) -> None:
    small = sorted(file for file in corpora.text_files(tree) if file.stat().st_size < 1 << 16)
    for file in random.Random(1).sample(small, 100):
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
    target: float  # at most this share of the full build's time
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
        self.change(copy)
        update = build_index(space, copy, self.options).seconds
        subprocess.run([space.idxgrep, "--index-status", copy], check=True, capture_output=True)
        shutil.rmtree(scratch)
        return {
            "corpus": f"`{self.corpus}`",
            "change": self.label,
            "full build": report.duration(full),
            "update": report.duration(update),
            "update / build": f"{update / full:.1%}",
            "target": report.verdict(f"≤ {self.target:.0%}", update / full <= self.target),
        }
