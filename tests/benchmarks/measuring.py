"""Timing rivals side by side, and the table's rows."""

import gc
import json
import math
import subprocess
import sys
import time
from dataclasses import dataclass
from typing import NamedTuple

# Versions round differently, since they convert units at different points.
AGREEMENT = 1e-7


class Unavailable(Exception):
    """A row needs something that this machine lacks."""


class Disagreement(Exception):
    """Two versions of a workload gave different answers, so their times mean nothing."""


@dataclass(frozen=True)
class Effort:
    # Many short turns are more likely to include an undisturbed one than a few long turns are.
    repeats: int
    process_repeats: int
    # How many lines the long program has; the short one has a tenth.
    lines: int


class Row(NamedTuple):
    what: str
    against: str
    measured: float
    baseline: float
    # The largest ratio allowed; None for a row that only reports.
    limit: float | None
    unit: str = "s"

    @property
    def is_missed(self):
        return self.limit is not None and self.measured > self.limit * self.baseline

    def markdown(self):
        ratio = self.measured / self.baseline
        verdict = "" if self.limit is None else "**missed**" if self.is_missed else "met"
        cells = (
            self.what,
            self.against,
            f"{self._amount(self.measured)} / {self._amount(self.baseline)}",
            f"{ratio:.2f}" if ratio < 100 else f"{ratio:,.0f}",
            "" if self.limit is None else f"{self.limit:g}",
            verdict,
        )
        return f"| {' | '.join(cells)} |"

    def _amount(self, value):
        if self.unit != "s":
            return f"{value:.0f} {self.unit}"
        for unit, size in ("s", 1), ("ms", 1e-3), ("µs", 1e-6):
            if value >= size or unit == "µs":
                return f"{float(f'{value / size:.3g}'):g} {unit}"
        return None


HEADING = "| What | Against | Measured | Ratio | At most | |\n|---|---|---:|---:|---:|---|"


def require_agreement(answers):
    """`answers` holds each version's numbers, by its name."""
    (first, expected), *others = answers.items()
    for name, found in others:
        pairs = zip(expected, found, strict=False)
        is_close = all(math.isclose(a, b, rel_tol=AGREEMENT) for a, b in pairs)
        if not is_close or len(found) != len(expected) or not found:
            raise Disagreement(f"{name} gives {found}, but {first} gives {expected}")


def race(versions, repeats):
    """The least CPU time of each version, after a round to warm up and compare answers."""
    require_agreement({name: run() for name, run in versions.items()})
    best = dict.fromkeys(versions, math.inf)
    gc.collect()
    for turn in range(repeats):
        for name in in_turn(versions, turn):
            start = time.process_time()
            versions[name]()
            best[name] = min(best[name], time.process_time() - start)
    return best


def in_turn(names, turn):
    """Each round starts with another version, so that none always runs first."""
    names = list(names)
    return names[turn % len(names) :] + names[: turn % len(names)]


class Cost(NamedTuple):
    seconds: float
    megabytes: float
    output: str


# A child's peak memory starts at its parent's, so the parent must be a small process.
_LAUNCHER = """
import json, resource, subprocess, sys, time
start = time.perf_counter()
done = subprocess.run(sys.argv[1:], capture_output=True, text=True)
seconds = time.perf_counter() - start
peak = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss
print(json.dumps([seconds, peak / (1e6 if sys.platform == "darwin" else 1e6 / 1024), done.stdout]))
sys.exit(done.stderr or f"exit status {done.returncode}" if done.returncode else 0)
"""


def cost_of(command, environment):
    """The wall-clock time and the peak memory of a whole process."""
    launcher = [sys.executable, "-S", "-c", _LAUNCHER, *map(str, command)]
    done = subprocess.run(launcher, capture_output=True, text=True, env=environment, check=False)
    if done.returncode:
        raise RuntimeError(f"{' '.join(map(str, command))} failed: {done.stderr}")
    return Cost(*json.loads(done.stdout))


def race_processes(commands, repeats, environment):
    """The cheapest run of each command. `commands` maps a name to a function that gives one."""
    costs = {name: [] for name in commands}
    for turn in range(repeats):
        for name in in_turn(commands, turn):
            costs[name].append(cost_of(commands[name](), environment))
    return {name: min(found) for name, found in costs.items()}
