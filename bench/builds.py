"""Rows that build an index and report its cost."""

import os
import shutil
import subprocess
from dataclasses import dataclass
from pathlib import Path

import cache
import corpora
import report
from measure import Trial, succeed_once
from peers import time_cindex
from report import MIB, Cells
from workspace import Workspace, say

SEGMENT_BYTES = 128 * MIB
MEMORY_BYTES = 2048 * MIB
# No more than MEMORY_BYTES has room for, so that idxgrep and the bare sort use the same number.
THREADS = min(len(os.sched_getaffinity(0)), 2)


def build_index(space: Workspace, text: Path, extra: tuple[str, ...] = ()) -> Trial:
    options = [f"-j{THREADS}", f"--segment-size={SEGMENT_BYTES}", f"--memory={MEMORY_BYTES}"]
    options += corpora.reading_options(text)
    trial = succeed_once([space.idxgrep, "--build-index", *options, *extra, str(text)])
    cache.reload(corpora.index_folder(text))
    return trial


def ensure_index(space: Workspace, text: Path) -> None:
    probe = [space.idxgrep, "--index=always", "-qF", "any absent literal", text.name]
    probe += ["-r"] if text.is_dir() else corpora.reading_options(text)
    if subprocess.run(probe, capture_output=True, check=False).returncode not in (0, 1):
        say(f"indexing {text.name}")
        build_index(space, text)


def _at_most(value: float, limit: float | None) -> str:
    return report.verdict(f"≤ {limit:g}", value <= limit) if limit else ""


@dataclass(frozen=True)
class Build:
    """One build from nothing. The targets are upper limits."""

    corpus: str
    size_target: float | None = None  # as a share of the text
    time_target: float | None = None  # as a multiple of the peer's, which runs only if given
    memory_target: int = MEMORY_BYTES
    options: tuple[str, ...] = ()

    def measure(self, space: Workspace, text: Path) -> Cells:
        say(f"{self.corpus}: building")
        folder = corpora.index_folder(text)
        if folder.exists():
            shutil.rmtree(folder)
        build = build_index(space, text, self.options)
        size = corpora.text_size(text)
        share = sum(file.stat().st_size for file in cache.files_under(folder)) / size
        return {
            "corpus": ", ".join(f"`{word}`" for word in (self.corpus, *self.options)),
            "text": f"{size / 1e6:,.0f} MB",
            "sidecar / text": f"{share:.3f}",
            "size target": _at_most(share, self.size_target),
            "build": report.duration(build.seconds),
            **self._beside_peer(space, text, build.seconds),
            "peak memory": report.memory(build.peak_bytes),
            "memory target": report.verdict(
                f"≤ {report.memory(self.memory_target)}", build.peak_bytes <= self.memory_target
            ),
        }

    def _beside_peer(self, space: Workspace, text: Path, seconds: float) -> Cells:
        """cindex for a tree, and for a file a bare sort of all its suffixes."""
        headings = ("peer", "build / peer", "time target")
        if not self.time_target:
            return dict.fromkeys(headings, "")
        if text.is_dir():
            name, theirs = "cindex", time_cindex(space, text)
        else:
            command = [space.program("bare_sort"), self.corpus, str(SEGMENT_BYTES), str(THREADS)]
            name, theirs = "bare sort", succeed_once(command).seconds
        ratio = seconds / theirs
        peer = f"{name}: {report.duration(theirs)}"
        return dict(zip(headings, (peer, f"{ratio:.2f}", _at_most(ratio, self.time_target))))
