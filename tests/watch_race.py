"""Change a watched tree at random, search it straight after each change, and compare with grep.

usage: watch_race.py SEED CHANGES MISCHIEF, in an empty folder, with idxgrep on the PATH.
MISCHIEF is `updates`, `signals` or `overflow`.
"""

import ctypes
import os
import random
import shutil
import signal
import subprocess
import sys
import time
from collections import Counter
from collections.abc import Callable
from pathlib import Path

ROOT = Path("tree")
OUTSIDE = Path("outside")
AT_FDCWD = -100
RENAME_EXCHANGE = 2


class Tree:
    """Each change gives a word that a search for must see the change."""

    def __init__(self, rng: random.Random) -> None:
        self.rng = rng
        self.serial = 0
        self.files: list[Path] = []
        self.folders = [ROOT]
        OUTSIDE.mkdir()
        ROOT.mkdir()
        for _ in range(25):
            self.new_folder()
            self.look()

    def look(self) -> None:
        self.files, self.folders = [], []
        for folder, subfolders, names in os.walk(ROOT):
            subfolders[:] = sorted(name for name in subfolders if name != ".idxgrep")
            self.folders.append(Path(folder))
            paths = (Path(folder, name) for name in sorted(names))
            self.files += [path for path in paths if not path.is_symlink()]

    def word(self) -> str:
        self.serial += 1
        return f"w{self.serial:06}x"

    def text(self, word: str) -> str:
        return f"{word} first\n" + "filler of no interest\n" * self.rng.randrange(60)

    def file(self) -> Path:
        return self.rng.choice(self.files)

    def subfolder(self) -> Path:
        return self.rng.choice(self.folders[1:])

    def new_path(self) -> Path:
        """Names are few, so that one that went often comes back."""
        while True:
            name = f"n{self.rng.randrange(30)}{self.rng.choice(['.c', '.h', ''])}"
            if not os.path.lexists(path := self.rng.choice(self.folders) / name):
                return path

    def word_in(self, path: Path) -> str:
        inside = [file for file in self.files if path in (file, *file.parents)]
        return inside[0].read_text()[:8] if inside else "filler"

    def write(self) -> str:
        """In place, and with the old size and modification time."""
        path, word = self.file(), self.word()
        before = path.stat()
        with path.open("r+") as file:
            file.write(word)
        os.utime(path, ns=(before.st_atime_ns, before.st_mtime_ns))
        return word

    def append(self) -> str:
        with self.file().open("a") as file:
            file.write(self.text(word := self.word()))
        return word

    def truncate(self) -> str:
        word = self.word_in(path := self.file())
        os.truncate(path, self.rng.choice([0, 4]))
        return word

    def create(self) -> str:
        self.new_path().write_text(self.text(word := self.word()))
        return word

    def save_by_rename(self) -> str:
        path = self.file()
        draft = self.rng.choice([path.parent, OUTSIDE]) / "draft"
        draft.write_text(self.text(word := self.word()))
        draft.rename(path)
        return word

    def rename_file(self) -> str:
        word = self.word_in(path := self.file())
        path.rename(self.rng.choice([self.new_path(), self.file()]))
        return word

    def rename_folder(self) -> str:
        word = self.word_in(folder := self.subfolder())
        if folder not in (to := self.new_path()).parents:
            folder.rename(to)
        return word

    def edit_while_away(self) -> str:
        """The folder comes back under its old name, with a file in it changed."""
        path, word = self.file(), self.word()
        if path.parent != ROOT:
            away = path.parent.rename(OUTSIDE / "away")
            (away / path.name).write_text(self.text(word))
            away.rename(path.parent)
        return word

    def exchange(self) -> str:
        one, other = (self.rng.choice([self.file, self.subfolder])() for _ in range(2))
        word = self.word_in(one)
        ctypes.CDLL(None).renameat2(AT_FDCWD, bytes(one), AT_FDCWD, bytes(other), RENAME_EXCHANGE)
        return word

    def delete(self) -> str:
        word = self.word_in(path := self.file())
        path.unlink()
        return word

    def delete_folder(self) -> str:
        word = self.word_in(folder := self.subfolder())
        if len(self.files) > 200 and sum(folder in file.parents for file in self.files) < 100:
            shutil.rmtree(folder)
        return word

    def new_folder(self) -> str:
        (folder := self.new_path()).mkdir()
        for number in range(8):
            (folder / f"n{number}.c").write_text(self.text(word := self.word()))
        return word

    def link_from_outside(self) -> str:
        os.link(self.file(), OUTSIDE / (word := self.word()))
        return word

    def write_from_outside(self) -> str:
        word = self.word()
        for link in self.rng.sample(links := sorted(OUTSIDE.iterdir()), min(len(links), 3)):
            link.write_text(self.text(word))
        return word

    def link_inside(self) -> str:
        os.link(path := self.file(), self.new_path())
        return self.word_in(path)

    def symbolic_link(self) -> str:
        word = self.word_in(path := self.file())
        target = self.file().resolve()
        if self.rng.random() < 0.5:
            path.unlink()
        else:
            path = self.new_path()
        path.symlink_to(target)
        return word

    def chmod(self) -> str:
        path = self.rng.choice([self.file, self.subfolder])()
        path.chmod(self.rng.choice([0o700, 0o750, 0o755]))
        return self.word_in(path)

    def change(self) -> tuple[str, str]:
        kinds: list[Callable[[], str]] = [
            *(self.write, self.append, self.truncate, self.create, self.save_by_rename),
            *(self.rename_file, self.rename_folder, self.edit_while_away, self.exchange),
            *(self.delete, self.delete_folder, self.new_folder, self.chmod),
            *(self.link_from_outside, self.write_from_outside, self.link_inside),
            self.symbolic_link,
        ]
        kind = self.rng.choice(kinds)
        return kind.__name__, kind().strip() or "first"


class Mischief:
    """Runs the watcher, and now and then gets in its way."""

    def __init__(self, rng: random.Random) -> None:
        self.rng = rng
        self.done: Counter[str] = Counter()
        self.build: subprocess.Popen[bytes] | None = None
        self.start_watcher()

    def start_watcher(self) -> None:
        self.watcher = subprocess.Popen(["idxgrep", "--watch", ROOT], stderr=subprocess.PIPE)
        assert self.watcher.stderr
        if not any(line.startswith(b"idxgrep: watching") for line in self.watcher.stderr):
            sys.exit("the watcher did not start")

    def rebuild(self) -> None:
        """Only after an update are there many entries that a change can make suspect."""
        if self.build is None or self.build.poll() is not None:
            self.build = subprocess.Popen(["idxgrep", "-s", "--build-index", ROOT])
            self.done["rebuild"] += 1

    def updates(self, step: int) -> None:
        """Go on just as the watcher's own update begins."""
        if step % 300 == 150:
            if self.build:
                self.build.wait()
            (ROOT / f"spur{step}").touch()
            children = Path(f"/proc/{self.watcher.pid}/task/{self.watcher.pid}/children")
            catalog = ROOT / ".idxgrep/@tree.idx"
            before = catalog.stat().st_mtime_ns
            while catalog.stat().st_mtime_ns == before:
                if children.exists() and children.read_text():
                    break
                time.sleep(0.002)
            self.done["updates"] += 1

    def signals(self, _: int) -> None:
        luck = self.rng.random()
        self.watcher.send_signal(signal.SIGSTOP if luck < 0.05 else signal.SIGCONT)
        if luck > 0.98:
            self.watcher.kill()
            self.watcher.wait()
            self.done["signals"] += 1

    def overflow(self, step: int) -> None:
        """Fill the queue, so that the next change is lost."""
        if step % 100 == 50:
            self.watcher.send_signal(signal.SIGSTOP)
            room = int(Path("/proc/sys/fs/inotify/max_queued_events").read_text())
            names = [ROOT / "ping", ROOT / "pong"]
            names[0].touch()
            for turn in range(room // 2 + 2):
                os.rename(names[turn % 2], names[1 - turn % 2])
            for name in names:
                name.unlink(missing_ok=True)
            self.done["overflow"] += 1

    def finish(self) -> int:
        if self.build:
            self.build.wait()
        self.watcher.send_signal(signal.SIGCONT)
        self.watcher.terminate()
        return self.watcher.wait()


def compare(rng: random.Random, tree: Tree, word: str) -> str:
    """Gives idxgrep's --stats."""
    options = rng.choice(["-rn"] * 8 + ["-rl", "-rL", "-rc", "-rvl", "-Rn", "-rn --include=*.c"])
    operand = rng.choice(tree.folders) if rng.random() < 0.2 else ROOT
    words = [*options.split(), "-F", "-e", word, str(operand)]
    ours = subprocess.run(["idxgrep", "--stats", *words], capture_output=True, check=False)
    grep = ["grep", *words, "--exclude-dir=.idxgrep"]
    theirs = subprocess.run(grep, capture_output=True, check=False)
    differing = set(ours.stdout.splitlines()) ^ set(theirs.stdout.splitlines())
    if differing or len(ours.stdout) != len(theirs.stdout) or ours.returncode != theirs.returncode:
        raise AssertionError(f"{words}: status {ours.returncode}, {differing}\n{ours.stderr!r}")
    return ours.stderr.decode()


def main(seed: int, changes: int, kind: str) -> None:
    rng = random.Random(seed)
    tree = Tree(rng)
    mischief = Mischief(random.Random(seed))
    served = 0
    try:
        for step in range(changes):
            if step % 40 == 39:
                mischief.rebuild()
            getattr(mischief, kind)(step)
            name, word = tree.change()
            if kind == "overflow":
                mischief.watcher.send_signal(signal.SIGCONT)
            tree.look()
            try:
                stats = compare(rng, tree, word)
            except AssertionError as error:
                sys.exit(f"seed {seed}, change {step}, {name}: {error}")
            served += "freshness: watcher" in stats and "plan: scan" not in stats
            if mischief.watcher.returncode is not None:
                mischief.start_watcher()
    finally:
        status = mischief.finish()
    print(f"{served} of {changes} searches used the watcher and the index; {dict(mischief.done)}")
    if status != 0 or served <= changes / 2 or not mischief.done[kind]:
        sys.exit(f"too little was tested, or the watcher's status was not 0 but {status}")


if __name__ == "__main__":
    main(int(sys.argv[1]), int(sys.argv[2]), sys.argv[3])
