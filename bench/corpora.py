"""The texts that are searched. Each is made on first use, by its function in RECIPES."""

import os
import random
import re
import shutil
from collections import Counter
from functools import lru_cache, partial
from pathlib import Path

import cache
from workspace import Command, Workspace, shell

INDEX_FOLDER = ".idxgrep"
COPIES = "copies"  # the corpus `copies/NAME` is a copy of NAME that may be changed


def _tree(space: Workspace, out: Path) -> None:
    script = """dpkg-deb -x "$1" deb
                mkdir "$2"
                tar -xf deb/usr/src/linux-source-6.1.tar.xz --strip-components=1 -C "$2" """
    shell(script, out.parent, space.debian_package("linux-source-6.1"), out)


def _linux_txt(space: Workspace, out: Path) -> None:
    """The files of the tree in byte order of path, less NULs and invalid UTF-8."""
    with out.open("wb") as joined:
        for path in sorted(text_files(corpus(space, "tree")), key=bytes):
            joined.write(path.read_bytes().replace(b"\0", b"").decode(errors="ignore").encode())


def _english(space: Workspace, out: Path) -> None:
    script = 'dpkg-deb -x "$1" deb; gzip -dc <deb/usr/share/dictd/gcide.dict.dz >"$2"'
    shell(script, out.parent, space.debian_package("dict-gcide"), out)


def _dna(space: Workspace, out: Path) -> None:
    script = """dpkg-deb -x "$1" deb
                gzip -dc deb/usr/share/doc/ragout/examples/*/references/*.fasta.gz >"$2" """
    shell(script, out.parent, space.debian_package("ragout-examples"), out)


def _log(space: Workspace, out: Path) -> None:
    shell('"$1" 500000000 >"$2"', out.parent, space.program("make_log"), out)


def _versions(space: Workspace, out: Path) -> None:
    english = corpus(space, "english")
    shell('"$1" "$2" >"$3"', out.parent, space.program("make_versions"), english, out)


def _identifiers(space: Workspace, out: Path) -> None:
    """A seeded choice of 1,000 among the identifiers that linux.txt has at most ten times."""
    counts: Counter[bytes] = Counter()
    with corpus(space, "linux.txt").open("rb") as text:
        while lines := text.readlines(1 << 24):
            counts.update(re.findall(rb"\b[A-Za-z_]\w{11,39}\b", b"".join(lines)))
    rare = sorted(name for name, count in counts.items() if count <= 10)
    out.write_bytes(b"".join(name + b"\n" for name in random.Random(1).sample(rare, 1000)))


def _linux_gz(space: Workspace, out: Path) -> None:
    shell('head -c 256M "$1" | gzip >"$2"', out.parent, corpus(space, "linux.txt"), out)


def _log_gz(space: Workspace, out: Path) -> None:
    shell('gzip <"$1" >"$2"', out.parent, corpus(space, "log"), out)


def _rotated(space: Workspace, out: Path) -> None:
    script = """mkdir "$2"
                split -n l/200 -d -a3 --filter='gzip >"$FILE.gz"' "$1" "$2/log." """
    shell(script, out.parent, corpus(space, "log"), out)


def _small(space: Workspace, out: Path) -> None:
    shell('head -c 50000 "$1" >"$2"', out.parent, corpus(space, "english"), out)


def _linux_tenfold(space: Workspace, out: Path) -> None:
    script = 'for _ in {1..10}; do cat "$1"; done >"$2"'
    shell(script, out.parent, corpus(space, "linux.txt"), out)


RECIPES = {
    "linux.gz": _linux_gz,
    "log.gz": _log_gz,
    "rotated": _rotated,
    "small": _small,
    "linux10.txt": _linux_tenfold,
    "identifiers": _identifiers,
    "tree": _tree,
    "linux.txt": _linux_txt,
    "english": _english,
    "dna": _dna,
    "log": _log,
    "versions": _versions,
}


def _copy(original: Path, _: Workspace, out: Path) -> None:
    script = 'tar -c --exclude="$3" -C "$1" "$2" | tar -x'
    shell(script, out.parent, original.parent, original.name, INDEX_FOLDER)


def corpus(space: Workspace, name: str) -> Path:
    if name in RECIPES:
        return space.provide(name, RECIPES[name])
    return space.provide(name, partial(_copy, corpus(space, Path(name).name)))


@lru_cache
def warm(space: Workspace, name: str) -> Path:
    """The corpus, in the page cache. The path is relative to the workspace, as commands name it."""
    cache.reload(corpus(space, name))
    return Path(name)


def remove_copies(space: Workspace) -> None:
    shutil.rmtree(space.folder / COPIES, ignore_errors=True)


def index_folder(text: Path) -> Path:
    """Files would share the usual one, and could then not be built and evicted one by one."""
    return text / INDEX_FOLDER if text.is_dir() else text.parent / "indexes" / text.name


def text_files(text: Path) -> list[Path]:
    return [file for file in cache.files_under(text) if INDEX_FOLDER not in file.parts]


@lru_cache
def small_files(tree: Path, count: int) -> list[Path]:
    """A seeded choice."""
    small = sorted(file for file in text_files(tree) if file.stat().st_size < 1 << 16)
    return random.Random(1).sample(small, count)


def is_compressed(text: Path) -> bool:
    return text.suffix == ".gz" or text.name == "rotated"


def operands(text: Path) -> list[str]:
    """zgrep has no -r, so compressed files are named one by one."""
    return sorted(map(str, text_files(text))) if is_compressed(text) else [str(text)]


def idxgrep_on(space: Workspace, text: Path) -> Command:
    """The start of a command that builds or searches `text`."""
    command = [space.idxgrep, "--decompress"] if is_compressed(text) else [space.idxgrep]
    return command if text.is_dir() else [*command, f"--index-dir={index_folder(text)}"]


def text_size(text: Path) -> int:
    """Uncompressed. A gzip file below 4 GiB ends with that."""
    if is_compressed(text):
        with text.open("rb") as file:
            file.seek(-4, os.SEEK_END)
            return int.from_bytes(file.read(), "little")
    return sum(file.stat().st_size for file in text_files(text))
