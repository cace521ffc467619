"""Run the suites that are named, or all of them, and print their tables. Use `make bench`.

The name `corpora` makes every corpus, and measures nothing.
"""

import os
import sys
from pathlib import Path

import cache
import corpora
import report
from report import Cells
from suites import ONLY_BY_NAME, SUITES, Row
from workspace import BenchError, Workspace, say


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


def measure_rows(space: Workspace, rows: list[Row]) -> dict[Row, Cells]:
    """Corpus by corpus, since a build clears the index folder that the corpora share.

    The largest goes last, so that the index left for the next run is the dearest one.
    """
    texts = {corpora.corpus(space, row.corpus) for row in rows}
    results: dict[Row, Cells] = {}
    for text in sorted(texts, key=corpora.text_size):
        cache.reload(text, corpora.index_folder(text))
        results |= {row: row.measure(space, text) for row in rows if row.corpus == text.name}
    return results


def main(names: list[str]) -> None:
    for name in names:
        if name not in (*SUITES, "corpora"):
            raise BenchError(f"no suite is called {name}; try {', '.join(SUITES)} or corpora")
    space = open_workspace()
    if "corpora" in names:
        for name in corpora.RECIPES:
            corpora.corpus(space, name)
    names = names or [name for name in SUITES if name not in ONLY_BY_NAME]
    suites = [suite for name, suite in SUITES.items() if name in names]
    if suites:
        print(report.header(space), flush=True)
    results = measure_rows(space, [row for suite in suites for row in suite.rows])
    for suite in suites:
        print(f"\n## {suite.title}\n\n{report.table([results[row] for row in suite.rows])}")


if __name__ == "__main__":
    try:
        main(sys.argv[1:])
    except (BenchError, OSError) as error:
        sys.exit(f"bench: {error}")
