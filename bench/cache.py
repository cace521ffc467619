"""Control what the page cache holds. As a program: evict the paths that are named."""

import os
import sys
from pathlib import Path


def files_under(*paths: Path) -> list[Path]:
    """The regular files among, or anywhere below, `paths`."""
    found = [file for path in paths for file in (path, *path.rglob("*"))]
    return [file for file in found if file.is_file() and not file.is_symlink()]


def evict(*paths: Path) -> None:
    os.sync()  # dirty pages would stay
    for path in files_under(*paths):
        with path.open("rb") as file:
            os.posix_fadvise(file.fileno(), 0, 0, os.POSIX_FADV_DONTNEED)


def reload(*paths: Path) -> None:
    """Evict and read again: pages left by writing a file make ripgrep several times slower."""
    evict(*paths)
    buffer = bytearray(128 << 10)
    for path in files_under(*paths):
        with path.open("rb", buffering=0) as file:
            while file.readinto(buffer):
                pass


if __name__ == "__main__":
    evict(*map(Path, sys.argv[1:]))
