"""Rows that time a search which grep cannot make, beside the one program that can."""

import shlex
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path

import corpora
import report
from builds import ensure_index, update_index
from measure import Trial, median_seconds, try_once
from peers import RIPGREP
from report import Cells
from searches import NO_INDEX
from watch import watching
from workspace import BenchError, Command, Workspace, say, shell


@dataclass(frozen=True)
class Rival:
    name: str
    command: Callable[[Workspace, Path], Command]
    is_judge: bool = True  # if not, it selects by other rules, and our scan is the judge


def ripgrep(arguments: str) -> Rival:
    return Rival(
        "ripgrep", lambda space, text: [RIPGREP.program(space), *shlex.split(arguments), str(text)]
    )


def ripgrep_pipeline(first: str, second: str) -> Rival:
    script = '"$0" -n "$1" "$3" | "$0" "$2"'
    return Rival(
        "`rg` into `rg`",
        lambda space, text: ["sh", "-c", script, RIPGREP.program(space), first, second, str(text)],
    )


def fuzzy_ugrep(edits: int, string: str) -> Rival:
    return Rival(
        "`ugrep -Z`", lambda _, text: ["ugrep", "-nF", f"-Z{edits}", string, str(text)], False
    )


def own_scan(arguments: str) -> Rival:
    return Rival(
        f"`{NO_INDEX}`",
        lambda space, text: [space.idxgrep, NO_INDEX, *shlex.split(arguments), str(text)],
    )


def make_checkout(space: Workspace, tree: Path) -> None:
    """The last two lines of Debian's .gitignore ignore everything."""
    if not (tree / ".git").exists():
        shell("git init -q --template= && sed -i '$d' .gitignore && sed -i '$d' .gitignore", tree)
        update_index(space, tree)


@dataclass(eq=False)
class Duel:
    corpus: str  # a tree must be a copy, and is made into a git repository
    label: str
    arguments: str  # in shell syntax
    rival: Rival
    own: str = ""  # further options
    as_rg: bool = False

    _trials: list[Trial] = field(default_factory=list, init=False)  # ours and the rival's
    _ours: list[float] = field(default_factory=list, init=False)
    _theirs: list[float] = field(default_factory=list, init=False)

    def measure(self, space: Workspace) -> None:
        text = corpora.warm(space, self.corpus)
        ensure_index(space, text)
        if text.is_dir():
            make_checkout(space, text)
        say(f"{text}: {self.label}: {self.arguments}")
        self._trials = self._trials or self._agreeing_trials(space, text)
        ours, theirs = median_seconds(self._trials)
        self._ours.append(ours)
        self._theirs.append(theirs)

    def _agreeing_trials(self, space: Workspace, text: Path) -> list[Trial]:
        command = corpora.idxgrep_on(space, text)
        if self.as_rg:
            command[0] = str(space.build / "idxrg")
        command += [*shlex.split(self.own), *shlex.split(self.arguments), str(text)]
        ours = try_once(command, text.is_dir())
        theirs = try_once(self.rival.command(space, text), text.is_dir())
        judge = theirs if self.rival.is_judge else try_once([*command, NO_INDEX])
        if ours.answer != judge.answer or ours.answer.status > 1:
            raise BenchError(f"not the right answer: {shlex.join(command)}")
        return [ours, theirs]

    def cells(self) -> Cells:
        label = f"{self.label}, `{self.own}`" if self.own else self.label
        return {
            "query": f"{label}: `{self.arguments}`",
            "lines": f"{self._trials[0].answer.lines:,}",
            "idxrg" if self.as_rg else "idxgrep": report.median(self._ours),
            "peer": f"{self.rival.name}: {report.median(self._theirs)}",
            "speed / peer": report.ratios(self._theirs, self._ours),
        }


@dataclass(eq=False)
class Watched:
    """Measures its duels, all of one tree, while a watcher runs."""

    duels: list[Duel]

    def measure(self, space: Workspace) -> None:
        tree = corpora.warm(space, self.duels[0].corpus)
        ensure_index(space, tree)
        make_checkout(space, tree)
        with watching(space, tree):
            for duel in self.duels:
                duel.measure(space)
