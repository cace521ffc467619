"""Rows that time one search beside the peers."""

import shlex
import sys
from dataclasses import dataclass
from pathlib import Path

import cache
import corpora
import report
from builds import ensure_index
from measure import Trial, median_seconds, try_once
from peers import GREP, PEERS, RIPGREP, TREE_PEERS, ZGREP, Peer
from report import MIB, Cells
from workspace import BenchError, Workspace, say

NO_INDEX = "--index=never"


@dataclass(frozen=True)
class Search:
    corpus: str
    label: str
    arguments: str  # grep's, in shell syntax; -E and -r must be words of their own
    target: float | None = None  # at least this multiple of the first peer's speed
    own: str = ""  # options for idxgrep alone
    peers: tuple[Peer, ...] = PEERS
    cold: bool = False  # whether text and index are evicted before each run
    memory_target: int = 64 * MIB
    needs: tuple[str, ...] = ()  # other keys of corpora.RECIPES that the arguments name

    def measure(self, space: Workspace, text: Path) -> Cells:
        for name in self.needs:
            corpora.corpus(space, name)
        if NO_INDEX not in self.own:
            ensure_index(space, text)
        say(f"{self.corpus}: {self.own} {self.arguments}".replace("  ", " "))
        trials = self._agreeing_trials(space, text)
        paths = (text, corpora.index_folder(text))
        evict = [sys.executable, cache.__file__, *map(str, paths)]
        times = median_seconds(list(trials.values()), evict if self.cold else None)
        if self.cold:
            cache.reload(*paths)
        return self._cells(trials["idxgrep"], dict(zip(trials, times)))

    def _agreeing_trials(self, space: Workspace, text: Path) -> dict[str, Trial]:
        """One run each of idxgrep and the peers, less the peers that do not give grep's answer."""
        arguments = [*shlex.split(self.arguments), self.corpus]
        own = [*corpora.reading_options(text), *shlex.split(self.own)]
        judge = ZGREP if corpora.is_compressed(text) else GREP
        commands = {"idxgrep": [space.idxgrep, *own, *arguments]}
        commands |= {peer.name: peer.command(space, arguments) for peer in (*self.peers, judge)}
        trials = {name: try_once(command, text.is_dir()) for name, command in commands.items()}
        expected = trials[judge.name].answer
        if expected.status > 1:
            raise BenchError(f"failed: {shlex.join(commands[judge.name])}")
        if trials["idxgrep"].answer != expected:
            raise BenchError(f"not grep's answer: {shlex.join(commands['idxgrep'])}")
        names = ["idxgrep", *(peer.name for peer in self.peers)]
        return {name: trials[name] for name in names if trials[name].answer == expected}

    def _cells(self, ours: Trial, times: dict[str, float]) -> Cells:
        rival = self.peers[0].name
        speed = times.get(rival, 0) / times["idxgrep"]
        cells = {
            "corpus": f"`{self.corpus}`",
            "query": f"{self.label}: `{self.arguments}`",
            "lines": f"{ours.answer.lines:,}",
        }
        for name in ("idxgrep", *(peer.name for peer in self.peers)):
            cells[name] = report.duration(times[name]) if name in times else "output differs"
        cells[f"speed / {rival}"] = f"{speed:.2f}" if speed else ""
        if self.target:
            cells["speed target"] = report.verdict(f"≥ {self.target:g}", speed >= self.target)
        if not self.cold:
            cells["peak memory"] = report.memory(ours.peak_bytes)
            cells["memory target"] = report.verdict(
                f"< {report.memory(self.memory_target)}", ours.peak_bytes < self.memory_target
            )
        return cells


def in_tree(label: str, word: str, target: float, own: str = "") -> Search:
    label = f"{label}, `{own}`" if own else label
    return Search("tree", label, f"-r -n {word}", target, own, TREE_PEERS, memory_target=128 * MIB)


def cold(corpus: str, label: str, arguments: str) -> Search:
    """Every scanner waits for the same disk, so one peer is enough."""
    return Search(corpus, label, arguments, peers=(RIPGREP,), cold=True)
