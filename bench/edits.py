"""Change files in the copy of a tree.

As a program: edit the files that are named, by renaming over them if --rename comes first.
"""

import sys
import time
from pathlib import Path

RARE = "PM_RESUME"


def _original(file: Path) -> bytes:
    """The original of copies/PATH is PATH."""
    return Path(*file.parts[1:]).read_bytes()


def edit(files: list[Path], with_rare: bool = True, by_rename: bool = False) -> None:
    """Give each file a new last line. `with_rare` puts RARE in that of the last file, so that a
    search which overlooks the change gives a wrong answer."""
    stamp = time.time_ns()
    for number, file in enumerate(files, 1):
        line = f"/* {RARE if with_rare and number == len(files) else 'edited'} {stamp} */\n"
        written = file.with_name(f"{file.name}.new") if by_rename else file
        written.write_bytes(_original(file) + line.encode())
        if by_rename:
            written.rename(file)


def restore(files: list[Path]) -> None:
    for file in files:
        file.write_bytes(_original(file))


if __name__ == "__main__":
    renames = sys.argv[1] == "--rename"
    edit([Path(name) for name in sys.argv[1 + renames :]], by_rename=renames)
