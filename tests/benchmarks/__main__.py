"""Print ul2py's speed as a Markdown table of ratios, each measured side by side."""

import argparse
import os
import platform
import re
import shutil
import subprocess
import sys
import tempfile
from importlib import metadata
from pathlib import Path

from tests.benchmarks import commands, workloads
from tests.benchmarks.measuring import HEADING, Disagreement, Effort, Unavailable

GROUPS = workloads.GROUPS | commands.GROUPS
FULL = Effort(repeats=80, process_repeats=15, lines=10_000)
QUICK = Effort(repeats=10, process_repeats=3, lines=2000)


def chosen_groups(words):
    """The groups that any word names: in full, or by the part before or after the slash."""
    return [name for name in GROUPS if not words or {name, *name.split("/")} & set(words)]


def describe_machine():
    cpuinfo = Path("/proc/cpuinfo")
    model = re.search(r"model name\s*: (.*)", cpuinfo.read_text()) if cpuinfo.exists() else None
    versions = [f"Python {platform.python_version()}"]
    for package in "ul2py", "NumPy", "SciPy", "Pint", "astropy", "Numba", "black":
        if found := list(metadata.distributions(name=package)):
            versions.append(f"{package} {found[0].version}")
    if shutil.which("cc"):
        versions += subprocess.check_output(["cc", "--version"], text=True).splitlines()[:1]
    processor = model[1] if model else platform.processor() or platform.machine()
    return f"{processor}, {os.cpu_count()} cores, {platform.system()}; {', '.join(versions)}."


def parse(arguments):
    parser = argparse.ArgumentParser(prog="python -m tests.benchmarks", description=__doc__)
    listed = f"any of {', '.join(GROUPS)}; or one half of such a name, as in `jit` or `nbody`"
    parser.add_argument("rows", nargs="*", help=f"what to measure (default: everything): {listed}")
    parser.add_argument("--quick", action="store_true", help="fewer repeats, and 2,000 lines")
    options = parser.parse_args(arguments)
    for word in options.rows:
        if not chosen_groups([word]):
            parser.error(f"no row is called {word!r}; choose {listed}")
    return options


def main(arguments=None):
    """The exit status is 1 if a target is missed or two versions disagree."""
    options, remarks, has_failed = parse(arguments), [], False
    print(HEADING)
    with tempfile.TemporaryDirectory() as folder:
        os.environ["UL2PY_CACHE_DIR"] = os.path.join(folder, "cache")
        for name in chosen_groups(options.rows):
            try:
                for row in GROUPS[name](QUICK if options.quick else FULL, Path(folder)):
                    print(row.markdown(), flush=True)
                    has_failed |= row.is_missed
            except (Unavailable, Disagreement) as problem:
                remarks.append(f"Not measured, {name}: {problem}.")
                has_failed |= isinstance(problem, Disagreement)
    print("", describe_machine(), *remarks, sep="\n")
    return int(has_failed)


if __name__ == "__main__":
    sys.exit(main())
