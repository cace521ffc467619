"""Build indexes, and the rows that report what that costs."""

import os
import shutil
from dataclasses import dataclass, field
from pathlib import Path

import cache
import corpora
import report
from measure import Trial, succeed_once
from peers import time_cindex
from report import MIB, Cells
from workspace import Workspace, say

TYPES = ("words", "fm", "fm-flat", "rlfm", "r", "lz78", "lz77")
SEGMENT_BYTES = 128 * MIB
MEMORY_BYTES = 2048 * MIB
# No more than MEMORY_BYTES has room for, so that idxgrep and the bare sort use the same number.
THREADS = min(len(os.sched_getaffinity(0)), 2)

_indexed: set[Path] = set()  # by this process; an older index may be another version's


def update_index(space: Workspace, text: Path, *options: str) -> Trial:
    command = [*corpora.idxgrep_on(space, text), "--build-index", f"-j{THREADS}"]
    return succeed_once([*command, f"--memory={MEMORY_BYTES}", *options, str(text)])


def build_index(space: Workspace, text: Path, *options: str) -> Trial:
    """From nothing."""
    folder = corpora.index_folder(text)
    shutil.rmtree(folder, ignore_errors=True)
    folder.parent.mkdir(exist_ok=True)
    trial = update_index(space, text, f"--segment-size={SEGMENT_BYTES}", *options)
    cache.reload(folder)
    _indexed.add(text)
    return trial


def ensure_index(space: Workspace, text: Path) -> None:
    if text not in _indexed:
        say(f"indexing {text}")
        build_index(space, text)


def index_size(text: Path) -> int:
    return sum(file.stat().st_size for file in cache.files_under(corpora.index_folder(text)))


def _time_peer(space: Workspace, text: Path) -> float:
    if text.is_dir():
        return time_cindex(space, text.resolve())
    command = [space.program("bare_sort"), str(text), str(SEGMENT_BYTES), str(THREADS)]
    return succeed_once(command).seconds


@dataclass(eq=False)
class Build:
    corpus: str
    options: tuple[str, ...] = ()
    lean: bool = False  # whether to give the size with --lean too
    peer: bool = False  # whether to time cindex for a tree, or a bare suffix sort for a file
    once: bool = False  # for a slow build that is in no ratio

    times: list[float] = field(default_factory=list, init=False)
    _peer_times: list[float] = field(default_factory=list, init=False)
    _peak_bytes: int = field(default=0, init=False)
    _size: int = field(default=0, init=False)
    _lean_size: int = field(default=0, init=False)

    def measure(self, space: Workspace) -> None:
        if self.once and self.times:
            return
        text = corpora.warm(space, self.corpus)
        say(f"{text}: building")
        if self.lean and not self.times:
            build_index(space, text, "--lean")
            self._lean_size = index_size(text)
        build = build_index(space, text, *self.options)
        self.times.append(build.seconds)
        self._peak_bytes = max(self._peak_bytes, build.peak_bytes)
        self._size = index_size(text)
        if self.peer:
            self._peer_times.append(_time_peer(space, text))

    def cells(self) -> Cells:
        text = Path(self.corpus)
        size = corpora.text_size(text)
        cells = {
            "corpus": f"`{self.corpus}`",
            "text": f"{size / 1e6:,.0f} MB",
            "index / text": f"{self._size / size:.3f}",
            "with `--lean`": f"{self._lean_size / size:.3f}" if self.lean else "",
            "peak memory": report.memory(self._peak_bytes),
            "build": report.median(self.times) + (" (once)" if self.once else ""),
        }
        if self.peer:
            name = "cindex" if text.is_dir() else "bare sort"
            cells["peer"] = f"{name}: {report.median(self._peer_times)}"
            cells["build / peer"] = report.ratios(self.times, self._peer_times)
        return cells
