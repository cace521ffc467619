#!/usr/bin/env python3
"""Compare which files are chosen, over random trees, ignore files and flags.

idxrg is compared with ripgrep, and idxgrep --gitignore with git: with no index, with a fresh one,
and with one that changes have made stale. Run it in an empty folder that is in no repository.
"""

import argparse
import os
import random
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

FOLDERS = ["a", "b", "src", "Src", "a.c", ".cache", "x y", "é"]
FILES = ["a", "b", "ab", "a.c", "b.c", "A.C", "b.h", "a.o", "a.tar.gz", "Makefile", ".env", ".a.c",
         "x y", "x ", "a.", "#a", "!a", "[a", "a]", "a-", "a,b", "{a}", "a\\", "*", "é.c"]
PIECES = ["*", "*", "*", "**", "?", "a", "b", ".", ".c", ".o", "c", "[ab]", "[!a]", "[a-c]", "[]a]",
          "[A-Z]", "{a,b}", "{c,h}", "{a/b,src}", "{,a}", "{**/a,b/**}", "{a,{b,*.c}}", "\\*", "\\ ",
          "[[:alpha:]]", "[\\]]", "[é]"]
BROKEN = ["[", "{", "}", "\\", "[c-a]", "\udcff"]
SWITCHES = ["--hidden", "--hidden", "-u", "-uu", "-L", "--no-ignore-dot", "--no-ignore-vcs",
            "--no-ignore-exclude", "--no-ignore-global", "--no-ignore-parent", "--no-ignore-files",
            "--no-require-git", "--ignore-file-case-insensitive", "--glob-case-insensitive",
            "--one-file-system", "--max-depth=1", "--max-depth=2", "--max-filesize=7", "-tc", "-Tc",
            "-th", "-tmake", "-tsh", "-tall", "-Tall", "--sortr=path"]


def run(command: list[str], folder: Path) -> tuple[int, list[bytes]]:
    done = subprocess.run(command, cwd=folder, stdin=subprocess.DEVNULL, capture_output=True,
                          timeout=60, check=False)
    return done.returncode, done.stdout.split(b"\0")[:-1]


def write(path: Path, text: str) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(os.fsencode(text))


class Case:
    """One tree, and the home folder of the user who searches it."""

    def __init__(self, seed: int, tools: argparse.Namespace) -> None:
        self.random = random.Random(seed)
        self.seed = seed
        self.tools = tools
        self.top = Path("case").absolute()
        self.tree = self.top / "tree"
        self.folders: list[Path] = []

    def chance(self, share: float) -> bool:
        return self.random.random() < share

    def component(self) -> str:
        if self.chance(0.5):
            return self.random.choice(FOLDERS + FILES + ["**"] * 6)
        pieces = self.random.choices(PIECES, k=self.random.randint(1, 3))
        return "".join(pieces) + (self.random.choice(BROKEN) if self.chance(0.03) else "")

    def glob(self) -> str:
        glob = "/".join(self.component() for _ in range(self.random.choice([1, 1, 1, 2, 2, 3])))
        return ("!" * self.chance(0.3) + "/" * self.chance(0.2) + glob + "/" * self.chance(0.15)
                + self.random.choice([""] * 12 + [" ", "\t", "\u2003"]))

    def write_rules(self, path: Path) -> None:
        end = self.random.choice(["\n", "\n", "\r\n"])
        lines = [self.glob() for _ in range(self.random.randint(1, 6))]
        write(path, "\ufeff" * self.chance(0.1) + end.join(lines) + end * self.chance(0.8))

    def add_rules(self, folder: Path) -> None:
        for name, share in [(".gitignore", 0.5), (".ignore", 0.2), (".rgignore", 0.1)]:
            if self.chance(share):
                self.write_rules(folder / name)

    def add_file(self, path: Path) -> None:
        if not os.path.lexists(path):
            write(path, self.random.choice(["needle\n", "needle\n", "hay\n", "hay and needle\n"]))

    def add_repository(self, folder: Path) -> None:
        if self.chance(0.6):
            self.write_rules(folder / ".git/info/exclude")
        elif self.chance(0.7):
            shared = self.top / f"shared{len(self.folders)}"
            write(folder / ".git", f"gitdir: {shared}/worktrees/one\n")
            write(shared / "worktrees/one/commondir", "../..\n")
            self.write_rules(shared / "info/exclude")
        else:
            (folder / ".jj").mkdir()

    def grow(self, folder: Path, depth: int) -> None:
        folder.mkdir(parents=True)
        self.folders.append(folder)
        self.add_rules(folder)
        if self.tools.ripgrep and self.chance(0.1 if depth else 0.8):
            self.add_repository(folder)
        for name in self.random.sample(FOLDERS, self.random.randint(depth == 0, 3 - depth)):
            self.grow(folder / name, depth + 1)
        for name in self.random.sample(FILES, self.random.randint(0, 8)):
            self.add_file(folder / name)
        if self.chance(0.15):
            (folder / "link").symlink_to(self.random.choice(["a", "b", "a.c", "..", "../a"]))

    def make(self) -> None:
        shutil.rmtree(self.top, ignore_errors=True)
        self.grow(self.tree, 0)
        self.write_rules(self.top / "rules")
        self.write_rules(self.top / "home/.config/git/ignore")
        if self.chance(0.3):
            self.write_rules(self.top / "home/mine")
            write(self.top / "home/.gitconfig", "[core]\n\texcludesFile = ~/mine\n")
        if self.chance(0.2):
            self.add_rules(self.top)
        if not self.tools.ripgrep:
            subprocess.run(["git", "init", "-q", "--template=", self.tree], check=True)
            self.write_rules(self.tree / ".git/info/exclude")

    def change(self) -> None:
        for folder in self.random.choices(self.folders, k=3):
            if self.chance(0.4):
                (folder / ".gitignore").unlink(missing_ok=True)
            self.add_rules(folder)
            self.add_file(folder / self.random.choice(FILES))

    def flags(self) -> list[str]:
        flags = self.random.sample(SWITCHES, self.random.choice([0, 0, 1, 1, 2, 3]))
        for flag in ["--glob=", "--glob=", "--iglob="]:
            flags += [flag + self.glob()] * self.chance(0.12)
        if self.chance(0.15):
            flags.append(f"--ignore-file={self.top}/rules")
        if self.chance(0.1):
            flags += ["--type-add=own:" + self.component(), self.random.choice(["-town", "-Town"])]
        return flags

    def place(self) -> tuple[Path, list[str]]:
        """A working folder, and at most one operand: ripgrep mixes up the parents of several."""
        here, there = (self.random.choice(self.folders + [self.tree] * 9) for _ in range(2))
        relative = os.path.relpath(there, here)
        dotted = "./" if there == here else f"./{relative}/"
        # ripgrep cuts the working folder's path off that of a sibling whose name starts alike.
        absolute = relative if there in here.parents else str(there)
        return here, self.random.choice([[], [], [relative], [dotted], [absolute]])

    def fail(self, folder: Path, command: list[str], want: object, got: object) -> None:
        sys.exit(f"seed {self.seed}: in {folder}: {shlex.join(command)}\nwant {want}\n got {got}")

    def compare_with_ripgrep(self, extras: list[str]) -> None:
        folder, operands = self.place()
        words = ["-0", *self.flags(), *self.random.choice([["--files"], ["-l", "needle"]]), *operands]
        want = run([self.tools.ripgrep, *words, "--iglob=!.idxgrep"], folder)
        command = [self.tools.program, *extras, *words]
        got = run(command, folder)
        if "--sortr=path" not in words:
            want[1].sort()
            got[1].sort()
        if want != got:
            self.fail(folder, command, want, got)

    def compare_with_git(self, extras: list[str]) -> None:
        listed = run(["git", "ls-files", "-zo", "--exclude-standard", "-x", ".idxgrep"], self.tree)
        paths = [self.tree / os.fsdecode(name) for name in listed[1]]
        paths = [path for path in paths if not path.is_symlink() and b"needle" in path.read_bytes()]
        folder = self.random.choice([self.tree] + [path.parent for path in paths])
        want = sorted(os.fsencode(path.relative_to(folder)) for path in paths
                      if folder in path.parents)
        command = [self.tools.program, *extras, "--gitignore", "-rlZ", "needle"]
        status, got = run(command, folder)
        if (status, sorted(got)) != (0 if want else 1, want):
            self.fail(folder, command, want, (status, sorted(got)))

    def compare(self, extras: list[str]) -> None:
        if not self.tools.ripgrep:
            self.compare_with_git(extras)
        for _ in range(4 if self.tools.ripgrep else 0):
            self.compare_with_ripgrep(extras)

    def check(self) -> None:
        self.make()
        self.compare([])
        options = ["--gitignore"] * self.chance(0.5)
        subprocess.run([self.tools.idxgrep, "--build-index", *options, self.tree], check=True,
                       stderr=subprocess.DEVNULL)
        self.compare(self.random.choice([[], ["--trust-index"], ["--trust-index"]]))
        self.change()
        self.compare([])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("idxgrep")
    parser.add_argument("first_seed", type=int)
    parser.add_argument("last_seed", type=int)
    parser.add_argument("--ripgrep", help="the program to compare with, instead of git")
    tools = parser.parse_args()
    tools.program = tools.idxgrep = os.path.abspath(tools.idxgrep)
    if tools.ripgrep:
        tools.program = os.path.abspath("idxrg")
        Path(tools.program).unlink(missing_ok=True)
        Path(tools.program).symlink_to(tools.idxgrep)
    for name in [name for name in os.environ if name.startswith(("GIT_", "XDG_", "RIPGREP_"))]:
        del os.environ[name]
    os.environ.update(HOME=os.path.abspath("case/home"), GIT_CONFIG_NOSYSTEM="1")
    for seed in range(tools.first_seed, tools.last_seed + 1):
        Case(seed, tools).check()


if __name__ == "__main__":
    main()
