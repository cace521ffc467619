"""What is done to a corpus before each start of a search, and undone after the last."""

import sys
from dataclasses import dataclass
from pathlib import Path
from typing import Protocol

import cache
import corpora
import edits
from workspace import Command


class Condition(Protocol):
    def command(self, text: Path) -> Command: ...

    def undo(self, text: Path) -> None: ...


class Evicted:
    """Neither text nor index is in the page cache."""

    def command(self, text: Path) -> Command:
        return [sys.executable, cache.__file__, str(text), str(corpora.index_folder(text))]

    def undo(self, text: Path) -> None:
        cache.reload(text, corpora.index_folder(text))


class Touched:
    """The copy of a file is newer than its index."""

    def command(self, text: Path) -> Command:
        return ["touch", str(text)]

    def undo(self, text: Path) -> None:
        pass


@dataclass(frozen=True)
class Edited:
    """Files in the copy of a tree have just been written."""

    count: int
    by_rename: bool = False

    def command(self, text: Path) -> Command:
        files = map(str, corpora.small_files(text, self.count))
        return [sys.executable, edits.__file__, *["--rename"] * self.by_rename, *files]

    def undo(self, text: Path) -> None:
        edits.restore(corpora.small_files(text, self.count))
