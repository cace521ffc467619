"""The texts that are searched. Each is made on first use, by its function in RECIPES."""

import os
import random
import re
from collections import Counter
from pathlib import Path

import cache
from workspace import Workspace, shell

INDEX_FOLDER = ".idxgrep"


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


def _linux_tenfold(space: Workspace, out: Path) -> None:
    script = 'for _ in {1..10}; do cat "$1"; done >"$2"'
    shell(script, out.parent, corpus(space, "linux.txt"), out)


RECIPES = {
    "linux.gz": _linux_gz,
    "log.gz": _log_gz,
    "linux10.txt": _linux_tenfold,
    "identifiers": _identifiers,
    "tree": _tree,
    "linux.txt": _linux_txt,
    "english": _english,
    "dna": _dna,
    "log": _log,
    "versions": _versions,
}


def corpus(space: Workspace, name: str) -> Path:
    return space.provide(name, RECIPES[name])


def index_folder(text: Path) -> Path:
    """Corpora that are single files share one."""
    return (text if text.is_dir() else text.parent) / INDEX_FOLDER


def text_files(text: Path) -> list[Path]:
    return [file for file in cache.files_under(text) if INDEX_FOLDER not in file.parts]


def is_compressed(text: Path) -> bool:
    return text.suffix == ".gz"


def reading_options(text: Path) -> list[str]:
    return ["--decompress"] if is_compressed(text) else []


def text_size(text: Path) -> int:
    """Uncompressed. A gzip file below 4 GiB ends with that."""
    if is_compressed(text):
        with text.open("rb") as file:
            file.seek(-4, os.SEEK_END)
            return int.from_bytes(file.read(), "little")
    return sum(file.stat().st_size for file in text_files(text))
