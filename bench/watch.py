"""Measure searches of a watched tree, and the watcher itself."""

import math
import os
import statistics
import subprocess
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path

import corpora
import edits
import report
from builds import ensure_index, update_index
from measure import median_seconds, search_stats, try_once
from peers import GREP
from report import Cells
from searches import OURS, Search
from workspace import BenchError, Workspace, say

WATCHED = "freshness: watcher"
IDLE_SECONDS = 10
BURST_FILES = 5000
RECOVERED = 1.5  # times the search's time before the burst
PATIENCE_SECONDS = 60


@contextmanager
def watching(space: Workspace, tree: Path) -> Iterator[int]:
    """Gives the process id of a watcher that is ready."""
    with tempfile.NamedTemporaryFile() as log:
        watcher = subprocess.Popen([space.idxgrep, "--watch", str(tree)], stdout=log, stderr=log)
        try:
            deadline = time.monotonic() + PATIENCE_SECONDS
            while "\nidxgrep: watching" not in "\n" + (said := Path(log.name).read_text()):
                if watcher.poll() is not None or time.monotonic() > deadline:
                    raise BenchError(f"the watcher did not get ready: {said}")
                time.sleep(0.05)
            yield watcher.pid
        finally:
            watcher.terminate()
            try:
                watcher.wait(PATIENCE_SECONDS)
            except subprocess.TimeoutExpired:
                watcher.kill()
        if watcher.wait() != 0:
            raise BenchError(f"the watcher ended with status {watcher.returncode}")


def _cpu_seconds(pid: int) -> float:
    after_name = Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()
    return sum(map(int, after_name[11:15])) / os.sysconf("SC_CLK_TCK")


def _resident_bytes(pid: int) -> int:
    return int(Path(f"/proc/{pid}/statm").read_text().split()[1]) * os.sysconf("SC_PAGESIZE")


@dataclass(eq=False)
class Watch:
    """Measures its searches while a watcher runs. Its own row is about the watcher."""

    searches: list[Search]  # of a copy; the first is for edits.RARE, with nothing changed

    _idle: Cells = field(default_factory=dict, init=False)
    _first_times: list[float] = field(default_factory=list, init=False)
    _recoveries: list[float] = field(default_factory=list, init=False)

    def measure(self, space: Workspace) -> None:
        tree = corpora.warm(space, self.searches[0].corpus)
        files = corpora.small_files(tree, BURST_FILES)
        ensure_index(space, tree)
        with watching(space, tree) as pid:
            self._idle = self._idle or self._measure_idle(pid)
            # Those that edit go last, or the watcher would be at work during the others.
            for search in sorted(self.searches, key=lambda search: search.condition is not None):
                search.measure(space)
            self._measure_burst(space, tree, files)
        edits.restore(files)
        update_index(space, tree)

    def _measure_idle(self, pid: int) -> Cells:
        say("the idle watcher")
        before = _cpu_seconds(pid)
        time.sleep(IDLE_SECONDS)
        return {
            f"idle: CPU time in {IDLE_SECONDS} s": f"{_cpu_seconds(pid) - before:.2f} s",
            "idle: resident memory": report.memory(_resident_bytes(pid)),
        }

    def _measure_burst(self, space: Workspace, tree: Path, files: list[Path]) -> None:
        say(f"{tree}: {len(files):,} files replaced")
        usual = self.searches[0].trials[OURS]
        limit = RECOVERED * self.searches[0].times[OURS][-1]
        edits.edit(files, by_rename=True)
        start = time.monotonic()
        first = try_once(usual.command, any_order=True)
        while median_seconds([usual], turns=1)[0] > limit:
            if time.monotonic() - start > PATIENCE_SECONDS:
                self._recoveries.append(math.inf)
                break
            time.sleep(0.1)
        else:
            self._recoveries.append(time.monotonic() - start)
        self._first_times.append(first.seconds)
        judge = GREP.command(space, ["-rn", edits.RARE], [str(tree)])
        if first.answer != try_once(judge, any_order=True).answer:
            raise BenchError("not grep's answer, straight after files were replaced")
        if WATCHED not in search_stats(usual.command):
            raise BenchError("searches do not use the watcher, after files were replaced")

    def cells(self) -> Cells:
        recovery = statistics.median(self._recoveries)
        return self._idle | {
            f"{BURST_FILES:,} files replaced: first answer": "exact",
            "its time": report.median(self._first_times),
            f"back within {RECOVERED} times the usual after": (
                f"over {PATIENCE_SECONDS} s" if math.isinf(recovery) else f"{recovery:.1f} s"
            ),
        }
