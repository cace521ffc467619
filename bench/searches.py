"""Rows that time one search beside the peers."""

import shlex
from dataclasses import dataclass, field
from functools import lru_cache
from pathlib import Path

import corpora
import report
from builds import ensure_index
from conditions import Condition, Evicted
from measure import MOST_TURNS, Trial, median_seconds, search_stats, succeed_once, try_once
from peers import GREP, PEERS, ZGREP, Peer
from report import Cells
from workspace import BenchError, Workspace, say

NO_INDEX = "--index=never"
OURS = "idxgrep"
SLOW_SECONDS = 0.1  # a peer this slow is timed only when it is checked, unless it is a rival


@lru_cache
def _try_on_original(command: tuple[str, ...], any_order: bool) -> Trial:
    """Several rows give a peer the same work."""
    return try_once(list(command), any_order)


@dataclass(eq=False)
class Search:
    corpus: str
    label: str
    arguments: str  # grep's, in shell syntax; -E and -r must be words of their own
    own: str = ""  # options for idxgrep alone
    peers: tuple[Peer, ...] = PEERS
    condition: Condition | None = None
    says: str = ""  # what --stats must hold, to prove that the row measures what it claims
    needs: tuple[str, ...] = ()  # other keys of corpora.RECIPES that the arguments name

    times: dict[str, list[float]] = field(default_factory=dict, init=False)  # one for each run
    trials: dict[str, Trial] = field(default_factory=dict, init=False)

    def measure(self, space: Workspace) -> None:
        for name in self.needs:
            corpora.corpus(space, name)
        text = corpora.warm(space, self.corpus)
        if NO_INDEX not in self.own:
            ensure_index(space, text)
        say(f"{text}: {self.label}: {self.arguments}")
        prepare = self.condition.command(text) if self.condition else None
        if prepare:
            succeed_once(prepare)
        self.trials = self.trials or self._agreeing_trials(space, text)
        if self.says and self.says not in search_stats(self.trials[OURS].command):
            raise BenchError(f"--stats does not say {self.says!r} for {text}: {self.label}")
        timed = {name: trial for name, trial in self.trials.items() if self._takes_turns(name)}
        if not isinstance(self.condition, Evicted):
            # The kernel may have taken idle pages back, and a slow peer would flatter us.
            for trial in timed.values():
                try_once(trial.command)
        times = median_seconds(list(timed.values()), prepare, 3 if prepare else MOST_TURNS)
        for name, seconds in zip(timed, times):
            self.times.setdefault(name, []).append(seconds)
        if self.condition:
            self.condition.undo(text)

    def _takes_turns(self, name: str) -> bool:
        rivals = [peer.name for peer in self.peers if peer.rival]
        return name in (OURS, *rivals) or self.trials[name].seconds < SLOW_SECONDS

    def _agreeing_trials(self, space: Workspace, text: Path) -> dict[str, Trial]:
        """Start idxgrep and each peer once, and drop the peers that do not give grep's answer."""
        arguments, operands = shlex.split(self.arguments), corpora.operands(text)
        ours = [*corpora.idxgrep_on(space, text), *shlex.split(self.own), *arguments, *operands]
        trials = {OURS: try_once(ours, text.is_dir())}
        judge = ZGREP if corpora.is_compressed(text) else GREP
        for peer in dict.fromkeys((*self.peers, judge)):
            command = peer.command(space, arguments, operands)
            if corpora.COPIES in text.parts:
                trials[peer.name] = try_once(command, text.is_dir())
            else:
                trials[peer.name] = _try_on_original(tuple(command), text.is_dir())
        expected = trials[judge.name].answer
        if expected.status > 1:
            raise BenchError(f"failed: {shlex.join(trials[judge.name].command)}")
        if trials[OURS].answer != expected:
            raise BenchError(f"not grep's answer: {shlex.join(ours)}")
        names = [OURS, *(peer.name for peer in self.peers)]
        return {name: trials[name] for name in names if trials[name].answer == expected}

    def _time(self, name: str) -> str:
        if name not in self.trials:
            return "output differs"
        return report.median(self.times.get(name, [self.trials[name].seconds]))

    def cells(self) -> Cells:
        label = f"{self.label}, `{self.own}`" if self.own else self.label
        cells = {
            "corpus": f"`{Path(self.corpus).name}`",
            "query": f"{label}: `{self.arguments}`",
            "lines": f"{self.trials[OURS].answer.lines:,}",
            OURS: self._time(OURS),
            **{peer.name: self._time(peer.name) for peer in self.peers},
        }
        for name in (peer.name for peer in self.peers if peer.rival and peer.name in self.times):
            cells[f"speed / {name}"] = report.ratios(self.times[name], self.times[OURS])
        return cells | {"peak memory": report.memory(self.trials[OURS].peak_bytes)}
