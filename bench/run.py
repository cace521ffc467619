"""Run the suites that are named, or all of them, and print their tables. Use `make bench`.

The name `corpora` makes every corpus, and measures nothing.
"""

import os
import sys
import time
from pathlib import Path

import corpora
import report
from suites import ONLY_BY_NAME, SUITES, Step
from workspace import BenchError, Workspace, say

RUNS = 3


def open_workspace() -> Workspace:
    caches = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache")
    folder = Path(os.environ.get("BENCH_DIR") or caches / "idxgrep-bench").expanduser().resolve()
    folder.mkdir(parents=True, exist_ok=True)
    space = Workspace(folder, build=Path.cwd())
    say(f"corpora and peers are kept in {folder}")
    os.chdir(folder)
    os.environ["LC_ALL"] = "C.UTF-8"
    for name in ("IDXGREP_INDEX", "IDXGREP_INDEX_DIR"):
        os.environ.pop(name, None)
    return space


def measure(space: Workspace, names: list[str]) -> set[Step]:
    """Go through all the suites in each run, so that a row's runs lie minutes apart.

    Gives the steps that failed; one of them should not cost the other tables.
    """
    failed: set[Step] = set()
    for run in range(1, RUNS + 1):
        done: set[Step] = set()
        for name in names:
            start = time.monotonic()
            for step in SUITES[name].steps:
                try:
                    if step not in done | failed:
                        step.measure(space)
                except BenchError as error:
                    say(str(error))
                    failed.add(step)
                done.add(step)
            say(f"run {run} of {RUNS}: {name} took {time.monotonic() - start:.0f} s")
    return failed


def main(names: list[str]) -> None:
    for name in names:
        if name not in (*SUITES, "corpora"):
            raise BenchError(f"no suite is called {name}; try {', '.join(SUITES)} or corpora")
    space = open_workspace()
    if "corpora" in names:
        for name in corpora.RECIPES:
            corpora.corpus(space, name)
    names = names or [name for name in SUITES if name not in ONLY_BY_NAME]
    names = [name for name in SUITES if name in names]
    if not names:
        return
    print(f"\n## Machine\n\n{report.header(space)}", flush=True)
    corpora.remove_copies(space)
    try:
        failed = measure(space, names)
    finally:
        corpora.remove_copies(space)
    lost = [name for name in names if failed.intersection(SUITES[name].steps)]
    for table in (table for name in names if name not in lost for table in SUITES[name].tables):
        print(f"\n## {table.title}\n\n{report.table([row.cells() for row in table.rows])}")
    if lost:
        raise BenchError(f"these suites failed, and have no table: {' '.join(lost)}")


if __name__ == "__main__":
    try:
        main(sys.argv[1:])
    except (BenchError, OSError) as error:
        sys.exit(f"bench: {error}")
