"""The programs that idxgrep is compared with, and how each takes grep's arguments."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from workspace import Command, Workspace, shell


@dataclass(frozen=True)
class Peer:
    name: str
    program: Callable[[Workspace], str]
    options: tuple[str, ...] = ()  # always given
    implied: tuple[str, ...] = ()  # options of grep's that it assumes, and must not be given

    def command(self, space: Workspace, arguments: Command) -> Command:
        kept = [argument for argument in arguments if argument not in self.implied]
        return [self.program(space), *self.options, *kept]


def _unpack_ripgrep(space: Workspace, out: Path) -> None:
    """Debian's ripgrep is 13; this package holds 15, for x86-64."""
    package = space.npm_package("@vscode/ripgrep-linux-x64", "1.18.0")
    shell('tar -xOf "$1" package/bin/rg >"$2"; chmod +x "$2"', out.parent, package, out)


def _ripgrep(space: Workspace) -> str:
    return str(space.provide("rg", _unpack_ripgrep))


RIPGREP = Peer("ripgrep", _ripgrep, ("--no-config", "-uuu"), implied=("-E", "-r"))
UGREP = Peer("ugrep", lambda _: "ugrep")
GREP = Peer("GNU grep", lambda _: "grep")
PEERS = (RIPGREP, UGREP, GREP)
