"""Run whole processes, and note their output, time and memory."""

import hashlib
import json
import os
import shlex
import statistics
import subprocess
import tempfile
import time
from dataclasses import dataclass

from workspace import BenchError, Command

MOST_TURNS = 5
SECONDS_PER_COMMAND = 0.4  # a command gets no further turn once it has had this long
QUICK_SECONDS = 0.03  # a command this quick is started three times in each turn


@dataclass(frozen=True)
class Answer:
    """What searches must agree on."""

    status: int
    lines: int
    digest: str


@dataclass(frozen=True)
class Trial:
    """One start of a command."""

    command: Command
    answer: Answer
    seconds: float
    peak_bytes: int


def try_once(command: Command, any_order: bool = False) -> Trial:
    # A child of this process would start out with Python's memory on its account.
    with tempfile.NamedTemporaryFile("r") as usage:
        timed = ["/usr/bin/time", "--quiet", "--format=%M", f"--output={usage.name}", *command]
        start = time.perf_counter()
        result = subprocess.run(timed, stdout=subprocess.PIPE, check=False)
        seconds = time.perf_counter() - start
        peak_bytes = int(usage.read()) << 10
    output = result.stdout
    if any_order:
        here = os.getcwdb() + b"/"
        output = b"\n".join(sorted(line.removeprefix(here) for line in output.split(b"\n")))
    answer = Answer(result.returncode, output.count(b"\n"), hashlib.sha256(output).hexdigest())
    return Trial(command, answer, seconds, peak_bytes)


def succeed_once(command: Command) -> Trial:
    trial = try_once(command)
    if trial.answer.status != 0:
        raise BenchError(f"exit status {trial.answer.status} from {shlex.join(command)}")
    return trial


def search_stats(command: Command) -> str:
    """What an idxgrep search says of itself."""
    with_stats = [command[0], "--stats", *command[1:]]
    result = subprocess.run(with_stats, capture_output=True, check=False)
    return result.stderr.decode(errors="replace")


def median_seconds(
    trials: list[Trial], prepare: Command | None = None, turns: int = MOST_TURNS
) -> list[float]:
    """One run: the commands take turns under hyperfine, with `prepare` before each start."""
    schedule = [
        trial
        for done in range(turns)
        for trial in trials
        if done * trial.seconds < SECONDS_PER_COMMAND
        for _ in range(3 if trial.seconds < QUICK_SECONDS and not prepare else 1)
    ]
    with tempfile.NamedTemporaryFile("r") as export:
        command = ["hyperfine", "-N", "--output=pipe", "--ignore-failure"]
        command += ["--runs=1", f"--export-json={export.name}"]
        command += [f"--prepare={shlex.join(prepare)}"] if prepare else []
        command += [shlex.join(trial.command) for trial in schedule]
        run = subprocess.run(command, capture_output=True, text=True, check=False)
        if run.returncode != 0:
            raise BenchError(f"hyperfine failed: {run.stderr}")
        results = json.load(export)["results"]

    times: dict[int, list[float]] = {id(trial): [] for trial in trials}
    for trial, result in zip(schedule, results, strict=True):
        if set(result["exit_codes"]) != {trial.answer.status}:
            raise BenchError(f"the exit status of {result['command']} changed while timing it")
        times[id(trial)] += result["times"]
    return [statistics.median(times[id(trial)]) for trial in trials]
