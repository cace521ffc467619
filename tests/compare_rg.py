#!/usr/bin/env python3
"""Compare idxrg with ripgrep on random trees, ignore files, flags and patterns.

usage: compare_rg.py IDXGREP RIPGREP SEED COUNT [--keep FOLDER]

Each of COUNT seeds from SEED on makes a tree and some commands, which run before the tree is
indexed, after, and once more after it has been changed, for every other seed under a watcher.
With --keep, the tree of each difference is copied to FOLDER.
"""

import argparse
import os
import re
import shlex
import shutil
import subprocess
import sys
import tempfile
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from dataclasses import dataclass
from difflib import unified_diff
from itertools import islice
from pathlib import Path
from random import Random

COMMANDS_PER_STAGE = 12

FOLDERS = ["src", "lib", "build", "a", "a.d", "Doc", ".cache", "b c"]
FILES = ["main.c", "util.c", "util.h", "Main.C", "x.py", "x.o", "notes.txt", "a+", "a.log",
         ".env", "README", "café.md", 'q"t', "z"]
WORDS = ["alpha", "Alpha", "ALPHA", "beta", "gamma", "alphabet", "pm_resume", "x", "ab", "42",
         "f(x)", "a.b", "café", "CAFÉ", "straße", "日本語", "\t", "", '"', "\\", "-"]
GLOBS = ["*.c", "*.o", "*.[ch]", "*.C", "*.{py,txt}", "build", "build/", "/src", "src/*", "src/**",
         "**/a", "a/**/*.c", "lib/util.?", "*", "*/", ".*", ".env", "/main.c", "a*", "doc", "b c",
         "[!m]*.c", "z"]
ATOMS = ["alpha", "Alpha", "beta", "gamma", "pm_resume", "resume", "rare_word", "a", "b", "x", " ",
         "café", "É", "ß", "本", ".", r"\w", r"\W", r"\d", r"\s", r"\S", r"\.", r"\(", "[a-c]",
         "[^a ]", "[[:upper:]]", r"\p{Lu}", r"\p{Han}", "(?i:alpha)", "(?-u:.)"]
ANCHORS = ["^", "$", r"\b", r"\B"]
REPEATS = ["*", "+", "?", "*?", "+?", "??", "{2}", "{1,3}", "{0,2}?"]

# GLOB stands for one of GLOBS, or its negation.
FILE_FLAGS = """--hidden; --no-hidden; -u; -uu; -uuu; --no-ignore; --ignore; --no-ignore-dot;
    --no-ignore-vcs; --no-ignore-parent; --no-ignore-exclude; --no-ignore-global; --ignore-vcs;
    --no-require-git; --ignore-file ../rules; --no-ignore-files; --ignore-file-case-insensitive;
    -g GLOB; -g GLOB; --iglob GLOB; --glob-case-insensitive; -tc; -Tc; -t py;
    --type-add mine:*.log -tmine; -L; -d1; --max-depth=2; --max-filesize 200; --one-file-system;
    --sortr=path"""
MATCH_FLAGS = """-i; -S; -s; -w; -x; -v; -F; -P; --engine auto; -U; -U --multiline-dotall; --crlf;
    --null-data; --no-unicode; -m1; -m=2; --stop-on-nonmatch; -a; --binary; --no-text; --mmap;
    --no-mmap; -E none; -E latin1; -z"""
OUTPUT_FLAGS = """-n; -N; -b; --column; --no-column; --vimgrep; -H; -I; --heading; --no-heading; -0;
    -o; -r <$0>; -r ${1}x; --trim; -M 20; -M20 --max-columns-preview; -A1; -B2; -C1; -C0;
    --passthru; --context-separator ==; --no-context-separator; --field-match-separator |;
    --field-context-separator \\t; --path-separator +; --color=always; -p;
    -p --colors match:bg:blue --colors line:none; -c; --count-matches; -c --include-zero; -l;
    --files-without-match; --json; --json; --no-json; -q; --stats; --no-messages"""


def make_text(random: Random) -> bytes:
    lines = [" ".join(random.choices(WORDS, k=random.randrange(7)))
             for _ in range(random.choice([0, 1, 3, 8, 8, 20, 20, 300]))]
    if random.random() < 0.2:
        lines.insert(random.randint(0, len(lines)), "a rare_word here")
    end = random.choice(["\n"] * 6 + ["\r\n"])
    text = end.join(lines) + (end if lines and random.random() < 0.85 else "")
    data = text.encode(random.choice(["utf-8"] * 20 + ["utf-8-sig", "utf-16"]))
    if random.random() < 0.15:
        place = random.randint(0, len(data))
        data = data[:place] + random.choice([b"\0", b"\0", b"\xff", b"\x1b"]) + data[place:]
    return data


def make_glob(random: Random) -> str:
    return random.choice(["", "", "!"]) + random.choice(GLOBS)


def write_rules(random: Random, path: Path) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text("".join(make_glob(random) + "\n" for _ in range(random.randint(1, 3))))


def make_folder(random: Random, folder: Path, depth: int) -> None:
    folder.mkdir()
    for name in random.sample(FILES, random.randint(0 if depth else 3, 5)):
        (folder / name).write_bytes(make_text(random))
    for name, chance in (".gitignore", 0.4), (".ignore", 0.15), (".rgignore", 0.1):
        if random.random() < chance:
            write_rules(random, folder / name)
    if random.random() < (0.1 if depth else 0.8):
        write_rules(random, folder / ".git/info/exclude")
    if random.random() < 0.15:
        (folder / "link").symlink_to(random.choice(["main.c", "src", "../lib", "."]))
    for name in random.sample(FOLDERS, random.randint(0 if depth else 1, max(0, 3 - depth))):
        make_folder(random, folder / name, depth + 1)


def contents(tree: Path) -> list[Path]:
    return sorted(path for path in tree.rglob("*")
                  if not path.is_symlink() and not {".git", ".idxgrep"} & set(path.parts))


def change_tree(random: Random, tree: Path) -> None:
    for _ in range(4):
        path = random.choice([tree, *contents(tree)])
        if path.is_dir() and random.random() < 0.5:
            write_rules(random, path / random.choice([".gitignore", ".ignore"]))
        elif path.is_dir():
            (path / "new.c").write_bytes(make_text(random) + b"rare_word\n")
        elif "ignore" in path.name or random.random() < 0.3:
            path.unlink()
        else:
            path.write_bytes(b"rare_word alpha\n" + make_text(random))


def make_pattern(random: Random, depth: int = 0) -> str:
    parts = []
    for _ in range(random.choice([1, 1, 1, 2, 2, 3])):
        kind = random.random()
        if kind < 0.12:
            parts.append(random.choice(ANCHORS))
            continue
        atom = random.choice(ATOMS)
        if kind < 0.3 and depth < 2:
            atom = f"({make_pattern(random, depth + 1)}|{make_pattern(random, depth + 1)})"
        parts.append(atom + (random.choice(REPEATS) if random.random() < 0.25 else ""))
    return "".join(parts)


@dataclass
class Command:
    folder: Path
    arguments: list[str]
    input: bytes | None


def make_command(random: Random, tree: Path) -> Command:
    flags = [flag.split() for table in (FILE_FLAGS, MATCH_FLAGS, OUTPUT_FLAGS, OUTPUT_FLAGS)
             for flag in random.sample(table.split(";"), random.choice([0, 0, 1, 1, 2]))]
    random.shuffle(flags)
    arguments = [make_glob(random) if word == "GLOB" else word for flag in flags for word in flag]
    if random.random() < 0.1:
        arguments.append("--files")
    for _ in range(random.choice([1, 1, 1, 2])):
        pattern = random.choice(WORDS) if "-F" in arguments else make_pattern(random)
        if "-U" in arguments and random.random() < 0.6:
            pattern += random.choice([r"\n", r"\s+", r"\n.*"]) + make_pattern(random)
        arguments += ["-e", pattern]
    folders = [path for path in contents(tree) if path.is_dir()]
    folder = random.choice(folders) if folders and random.random() < 0.2 else tree
    paths = [str(path.relative_to(folder)) for path in contents(folder)]
    paths += [".", "./", str(folder), "missing"]
    arguments += random.choices(paths, k=random.choice([0, 0, 0, 1, 1, 2]))
    return Command(folder, arguments, make_text(random) if random.random() < 0.05 else None)


@dataclass
class Outcome:
    status: int
    output: bytes
    complained: bool


MEASUREMENTS = re.compile(rb'"elapsed(_total)?":\{[^}]*\}|"bytes_(searched|printed)":\d+|'
                          rb"[\d.]+(?= (seconds|bytes (searched|printed)))")


class Comparison:
    def __init__(self, idxgrep: str, ripgrep: str, keep: Path | None) -> None:
        self.idxgrep = os.path.abspath(idxgrep)
        self.ripgrep = ripgrep
        self.keep = keep
        self.counts: Counter[str] = Counter()
        self.environment: dict[str, str] = {}

    def run(self, program: str, first: list[str], command: Command) -> tuple[Outcome, bytes]:
        result = subprocess.run(
            ["rg", "--sort=path", *first, *command.arguments], executable=program,
            cwd=command.folder, env=self.environment, capture_output=True, timeout=60, check=False,
            input=command.input, stdin=subprocess.DEVNULL if command.input is None else None)
        output = MEASUREMENTS.sub(b"_", result.stdout)
        return Outcome(result.returncode, output, bool(result.stderr)), result.stderr

    def compare(self, label: str, index: str, command: Command, top: Path) -> None:
        # ripgrep goes by the last glob that matches, and takes each --iglob after each -g.
        hidden = Command(command.folder, [*command.arguments, "--iglob=!.idxgrep"], command.input)
        want, wanted_messages = self.run(self.ripgrep, [], hidden)
        # Files so small are seldom worth a look at the index, unless that is demanded.
        got, messages = self.run(self.idxgrep, [f"--index={index}"], command)
        if index == "always" and got.status == 2 and got.output == want.output:
            got, messages = self.run(self.idxgrep, [], command)
        if b"only ripgrep itself" in messages:
            self.counts["left to ripgrep"] += 1
        elif b"panicked" in wanted_messages:
            self.counts["ripgrep crashed"] += 1
        elif got == want:
            self.counts[f"status {got.status}"] += 1
        else:
            self.counts["different"] += 1
            print(f"{label}, in {command.folder.relative_to(top)}: {shlex.join(command.arguments)}"
                  + ("" if command.input is None else " <input"))
            print(f"  ripgrep: {want.status} {wanted_messages[:200]!r}")
            print(f"  idxrg:   {got.status} {messages[:200]!r}")
            old, new = ([repr(line) for line in one.output.split(b"\n")] for one in (want, got))
            for line in islice(unified_diff(old, new, n=0, lineterm=""), 2, 9):
                print(f"  {line[:300]}")
            if self.keep:
                copy = self.keep / label.replace(" ", "-")
                shutil.copytree(top, copy, symlinks=True)
                (copy / "input").write_bytes(command.input or b"")

    def build_index(self, random: Random, tree: Path) -> None:
        option = random.choice(["--index-type=auto", "--index-type=fm", "--gitignore", "--lean"])
        subprocess.run([self.idxgrep, "--build-index", "-s", option, str(tree)],
                       env=self.environment, check=True, timeout=60)

    @contextmanager
    def watcher(self, tree: Path) -> Iterator[None]:
        with subprocess.Popen([self.idxgrep, "--watch", "-s", str(tree)], env=self.environment,
                              stderr=subprocess.PIPE) as process:
            try:
                assert process.stderr and b"watching" in process.stderr.readline()
                yield
            finally:
                process.terminate()

    def try_commands(self, random: Random, label: str, modes: list[str], top: Path) -> None:
        for number in range(COMMANDS_PER_STAGE):
            self.compare(f"{label} {number}", random.choice(modes),
                         make_command(random, top / "tree"), top)

    def try_seed(self, seed: int, top: Path) -> None:
        random = Random(seed)
        tree = top / "tree"
        # With nothing on the PATH, idxrg cannot agree by handing a command over.
        self.environment = {name: value for name, value in os.environ.items() if "SAN_" in name
                            or name == "IDXGREP_KERNELS"} | {"HOME": str(top), "PATH": str(top)}
        make_folder(random, tree, 0)
        for name in "rules", ".config/git/ignore", ".ignore":
            if name == "rules" or random.random() < 0.3:
                write_rules(random, top / name)
        self.try_commands(random, f"seed {seed} unindexed", ["auto"], top)
        self.build_index(random, tree)
        self.try_commands(random, f"seed {seed} indexed", ["auto", "always"], top)
        with self.watcher(tree) if seed % 2 else nullcontext():
            change_tree(random, tree)
            self.try_commands(random, f"seed {seed} stale", ["auto", "always"], top)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("idxgrep")
    parser.add_argument("ripgrep")
    parser.add_argument("seed", type=int)
    parser.add_argument("count", type=int)
    parser.add_argument("--keep", type=Path)
    arguments = parser.parse_args()
    comparison = Comparison(arguments.idxgrep, arguments.ripgrep, arguments.keep)
    for seed in range(arguments.seed, arguments.seed + arguments.count):
        with tempfile.TemporaryDirectory() as top:
            comparison.try_seed(seed, Path(top))
    print(", ".join(f"{name}: {count}" for name, count in sorted(comparison.counts.items())))
    return 1 if comparison.counts["different"] else 0


if __name__ == "__main__":
    sys.exit(main())
