"""The folder that holds corpora and peers, and how things get into it."""

import shlex
import subprocess
import sys
import tempfile
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

Command = list[str]


class BenchError(Exception):
    """The benchmark cannot go on; the message says why."""


def say(message: str) -> None:
    """Progress goes to standard error, which leaves standard output to the tables."""
    print(f"bench: {message}", file=sys.stderr, flush=True)


def shell(script: str, folder: Path, *arguments: object) -> None:
    """Run `script` in `folder`, with `arguments` as $1, $2 and so on."""
    command = ["bash", "-euo", "pipefail", "-c", script, "bench", *map(str, arguments)]
    if subprocess.run(command, cwd=folder, stdout=sys.stderr, check=False).returncode != 0:
        raise BenchError(f"failed: {script} (given {shlex.join(command[6:])})")


@dataclass(frozen=True)
class Workspace:
    folder: Path
    build: Path  # where make put idxgrep and the helper programs

    @property
    def idxgrep(self) -> str:
        return str(self.build / "idxgrep")

    def program(self, name: str) -> str:
        return str(self.build / "bench" / name)

    def provide(self, name: str, make: Callable[["Workspace", Path], None]) -> Path:
        """The path of `name`. If it is missing, `make` creates it, in an empty folder."""
        path = self.folder / name
        if not path.exists():
            say(f"making {name}")
            path.parent.mkdir(exist_ok=True)
            with tempfile.TemporaryDirectory(dir=self.folder) as scratch:
                make(self, Path(scratch, path.name))
                Path(scratch, path.name).rename(path)
        return path

    def debian_package(self, name: str) -> Path:
        downloads = self.folder / "dl"
        downloads.mkdir(exist_ok=True)
        pattern = f"{name}_*.deb"
        if not any(downloads.glob(pattern)):
            script = """apt-get download "$1" || { echo "try apt-get update first"; exit 1; }
                        mv -- * "$2" """
            with tempfile.TemporaryDirectory(dir=self.folder) as scratch:
                shell(script, Path(scratch), name, downloads)
        return max(downloads.glob(pattern))
