#!/usr/bin/env python3
"""Compare what idxrg and ripgrep print, for random texts and many output flags at a time.

usage: compare_rg_output.py IDXGREP RIPGREP SEED COUNT [--keep FOLDER]

Each of COUNT seeds from SEED on makes a folder of awkward texts. Each of its commands is run
by scanning and by index; then the files are changed and the index is not. With --keep, the
folder of each difference is copied there.
"""

import argparse
import gzip
import os
import re
import shlex
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from random import Random

COMMANDS = 30
READ_SIZE = 64 * 1024  # ripgrep's

WORDS = ["ab", "abc", "b", "a", "needle", "x1", "", " ", "\t", "é", "e\u0301", "日本", '"\\', "\x01"]
PATTERNS = ["ab", "needle", "needle", r"(a)(?P<n>b)?", "[a-zé日]+", "b*", "", "^", "$", "^a", "c$", "é|日",
            r"\bb\b", "^$", "ab.*needle", r"\s+", "absent"]
SPANNING = [r"b\n", r"\n", r"\na", r"(b)\s+(?P<n>a)", r"(?s)needle.{0,20}?ab", r"c\n|^a", r"\n\n+",
            r"needle\n.*\n?", r"b\n?", r"\s*", r"[^a]+", r"a$\r?\n^", r"^a|^b\s+", r"^\s*.?"]
FLAGS = """-n; -n; -b; --column; --vimgrep; -H; -I; --heading; -0; -o; -o; --trim; -v; -v; -x; -P;
    -r <$0>; -r $1${n}$$; --replace=; -M3; -M12; -M5 --max-columns-preview; -A1; -A3; -B1; -C2;
    --passthru; -m1; -m2; -m5; --stop-on-nonmatch; --crlf; --null-data; -a; --binary; --mmap;
    --no-mmap; --context-separator=; --no-context-separator; --field-match-separator <>;
    --field-context-separator=; --path-separator +; --color=always; -p; -p --colors match:none;
    -p --colors highlight:bg:0x20 --colors match:style:intense --colors column:fg:1,2,3; --stats;
    -z; -E none; -E utf-8; -E latin1; -E utf-16be"""
MODES = [""] * 12 + ["--json"] * 4 + ["-c", "-c --include-zero", "--count-matches", "-l", "-q",
                                      "--files-without-match"]
MEASUREMENTS = re.compile(rb'"elapsed(_total)?":\{[^}]*\}|"bytes_searched":\d+|'
                          rb"\n[\d.]+(?= (seconds|bytes))")


def make_lines(random: Random, count: int) -> str:
    end = random.choice(["\n", "\n", "\n", "\r\n"])
    return "".join(" ".join(random.choices(WORDS, k=random.randrange(5))) + end
                   for _ in range(count))


def insert(random: Random, data: bytes, extra: bytes, least: int = 0) -> bytes:
    place = random.randint(min(least, len(data)), len(data))
    return data[:place] + extra + data[place:]


def make_small(random: Random) -> bytes:
    text = make_lines(random, random.choice([0, 1, 2, 6, 6, 15]))
    if random.random() < 0.3:
        text = text.rstrip("\r\n")
    mark, encoding = random.choice([("", "utf-8")] * 12 + [
        ("\ufeff", "utf-8"), ("\ufeff", "utf-16le"), ("\ufeff", "utf-16be")])
    data = (mark + text).encode(encoding)
    for extra in b"\0", b"\xff", b"\xf0\x9f":
        if random.random() < 0.12:
            data = insert(random, data, extra)
    return data


def make_large(random: Random) -> bytes:
    """A few lines of interest, at the edges of reads and blocks, and perhaps a NUL among them."""
    data = b""
    for edge in range(1, random.choice([2, 3, 5, 8])):
        while len(data) < edge * READ_SIZE - 400:
            data += b"-" * random.randrange(200, 400) + b"\n"
        data += make_lines(random, 50).encode()
    if random.random() < 0.6:
        data = insert(random, data, b"\0", len(data) - random.choice([800, READ_SIZE]))
    return data


def make_files(random: Random, tree: Path) -> None:
    tree.mkdir()
    for name in "abcd":
        (tree / name).write_bytes(make_small(random))
    (tree / "e.gz").write_bytes(gzip.compress(make_small(random), mtime=0))
    if random.random() < 0.2:
        (tree / "large").write_bytes(make_large(random))


def change_files(random: Random, tree: Path) -> None:
    for path in sorted(tree.glob("[!.e]*")):
        if random.random() < 0.6:
            with path.open(random.choice(["ab", "ab", "wb"])) as file:
                file.write(make_small(random))


def is_known_to_differ(flag: str, pattern: str, tree: Path) -> bool:
    """Whether ripgrep's answer may turn on accidents of its buffers that idxrg does not copy."""
    has_late_nul = b"\0" in b"".join(path.read_bytes() for path in tree.glob("large"))
    if flag == "--null-data":
        return "^" in pattern
    if flag == "--crlf":
        return re.fullmatch(pattern, "") is not None
    return has_late_nul and flag.startswith(("-E utf", "-E latin", "-A", "-B", "-C"))


def make_arguments(random: Random, tree: Path) -> list[str]:
    spans = random.random() < 0.25
    pattern = random.choice(SPANNING if spans else PATTERNS)
    flags = [flag.strip() for flag in random.sample(FLAGS.split(";"), random.randrange(7))]
    flags = [flag for flag in flags if not is_known_to_differ(flag, pattern, tree)]
    flags += [random.choice(MODES), "-U" if spans else ""]
    names = [f"tree/{path.name}" for path in sorted(tree.glob("[!.]*"))]
    operands = random.choice([["tree"], ["tree"], random.sample(names, 1), random.sample(names, 2)])
    return [*" ".join(flags).split(), "-e", pattern, *operands]


def outcome(program: str, arguments: list[str], top: Path, piped: bytes | None) -> list[bytes]:
    """The lines of the output, and then the exit status; or nothing, if it was left to ripgrep."""
    # With no rg on the PATH, idxrg cannot agree by handing a command over.
    path = os.environ["PATH"] if arguments[0] == "--no-config" else str(top)
    result = subprocess.run(["rg", "--sort=path", *arguments], executable=program, cwd=top,
                            env=os.environ | {"PATH": path, "RIPGREP_CONFIG_PATH": ""},
                            input=piped or b"", capture_output=True, timeout=60, check=False)
    if b"only ripgrep itself" in result.stderr:
        return []
    return [*MEASUREMENTS.sub(b"_", result.stdout).split(b"\n"), b"status %d" % result.returncode]


def agrees(options: argparse.Namespace, random: Random, top: Path, label: str) -> bool:
    arguments = make_arguments(random, top / "tree")
    piped = None
    if arguments[-1] != "tree" and random.random() < 0.2:
        # What one read takes from a pipe is certain only for a short text.
        piped = (top / arguments[-1]).read_bytes()[:4096]
        arguments[-1] = "-"
    want = outcome(options.ripgrep, ["--no-config", *arguments], top, piped)
    for index in "never", "always":
        got = outcome(options.idxgrep, [f"--index={index}", *arguments], top, piped)
        if not got or want[-1] == b"status 101":  # ripgrep panics on a few spanning matches
            break
        if index == "always" and got[-1] == b"status 2":
            got = outcome(options.idxgrep, ["--index=auto", *arguments], top, piped)
        if got != want:
            line = next(i for i, pair in enumerate(zip(want, got)) if pair[0] != pair[1])
            print(f"{label}: --index={index} {shlex.join(arguments)}\n"
                  f"  ripgrep, line {line + 1}: {want[line][:400]!r}\n"
                  f"  idxrg,   line {line + 1}: {got[line][:400]!r}")
            if options.keep:
                shutil.copytree(top, options.keep / label)
                (options.keep / label / "piped").write_bytes(piped or b"")
            return False
    return True


def count_differences(options: argparse.Namespace, seed: int, top: Path) -> int:
    random = Random(seed)
    make_files(random, top / "tree")
    build = random.choice(["", "", "--append-only", "--decompress", "--encoding=auto"]).split()
    subprocess.run([options.idxgrep, "--build-index", "-s", *build, "tree"], cwd=top,
                   check=True, timeout=60)
    differences = 0
    for number in range(COMMANDS):
        if number == COMMANDS * 2 // 3:
            change_files(random, top / "tree")
        differences += not agrees(options, random, top, f"{seed}-{number}")
    return differences


def absolute(path: str) -> str:
    return os.path.abspath(path)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("idxgrep", type=absolute)
    parser.add_argument("ripgrep", type=absolute)
    parser.add_argument("seed", type=int)
    parser.add_argument("count", type=int)
    parser.add_argument("--keep", type=Path)
    options = parser.parse_args()
    differences = 0
    for seed in range(options.seed, options.seed + options.count):
        with tempfile.TemporaryDirectory() as top:
            differences += count_differences(options, seed, Path(top))
    print(f"{differences} of {options.count * COMMANDS} commands differ")
    return 1 if differences else 0


if __name__ == "__main__":
    sys.exit(main())
