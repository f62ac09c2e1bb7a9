"""The rows that compare whole processes: starting up, and compiling long programs."""

import itertools
import os
import sys
import sysconfig
from pathlib import Path

from tests.benchmarks.measuring import Row, Unavailable, cost_of, race_processes, require_agreement

PYTHON = sys.executable
LOAD_PINT = "import pint; pint.UnitRegistry()"
MILE_IN_KM = 1.609344
MAX_MEGABYTES = 500
SHORT_PROGRAM = Path(__file__).parent / "programs" / "simulation.ul"

# Twenty lines, in which `#` becomes a number.
SECTION = """\
// Pipe #: its flow, and what pumping costs.
const bore_# = #.5 mm
const run_# = 12 m

fn loss_#(flow: [L/s], roughness: float = 0.02) -> [kPa] {
    let area = pi * bore_#^2 / 4
    let speed = flow / area as [m/s]
    if speed > 3 m/s {
        return 1.2 * roughness * run_# / bore_# * 998 kg/m^3 * speed^2 / 2
    }
    return roughness * run_# / bore_# * 998 kg/m^3 * speed^2 / 2
}

let flows_# = [0.1, 0.2, 0.4] L/s
let energy_# = 0 kJ
for flow in flows_# {
    energy_# += loss_#(flow) * flow * 10 min
}
print("pipe #: {energy_#:.2f}, at most {loss_#(max(flows_#))}")

"""


def long_program(lines):
    sections = range(1, lines // SECTION.count("\n") + 1)
    return "".join(SECTION.replace("#", str(number)) for number in sections)


def _ul2py():
    script = Path(sysconfig.get_path("scripts"), "ul2py")
    if not script.exists():
        raise Unavailable("ul2py is not installed in this environment")
    return script


def _environment(folder):
    kept = {name: value for name, value in os.environ.items() if name != "PYTHONDONTWRITEBYTECODE"}
    return {**kept, "UL2PY_CACHE_DIR": str(folder / "cache")}


def _unseen(folder, text):
    """Gives a new file each time, whose text no cache has met."""
    numbers = itertools.count()

    def write():
        path = folder / f"program_{os.urandom(4).hex()}.ul"
        path.write_text(f"{text}// {path.name} {next(numbers)}\n", encoding="utf-8")
        return path

    return write


def start_rows(effort, folder):
    ul2py, environment = _ul2py(), _environment(folder)
    conversion = _unseen(folder, "print(60 mph as [km/h])\n")
    short, seen = _unseen(folder, SHORT_PROGRAM.read_text(encoding="utf-8")), conversion()
    # This fills the table of units, and has Python cache the compiler's bytecode.
    cost_of([ul2py, "run", seen], environment)
    cost_of([ul2py, short()], environment)
    commands = {
        "nothing": lambda: [PYTHON, "-c", "pass"],
        "seen": lambda: [ul2py, "run", seen],
        "pint": lambda: [PYTHON, "-c", LOAD_PINT],
        "new": lambda: [ul2py, "run", conversion()],
        "short": lambda: [ul2py, short()],
    }
    costs = race_processes(commands, effort.process_repeats, environment)
    answers = {name: [float(costs[name].output.split()[0])] for name in ("seen", "new")}
    require_agreement({"the mile's definition": [round(60 * MILE_IN_KM, 4)], **answers})
    times = {name: cost.seconds for name, cost in costs.items()}
    pint = f'`python -c "{LOAD_PINT}"`'
    return [
        Row(
            "`ul2py run`, a one-line conversion seen before",
            "`python -c pass`",
            times["seen"],
            times["nothing"],
            2.5,
        ),
        Row("`ul2py run`, a new one-line conversion", pint, times["new"], times["pint"], 0.4),
        Row("`ul2py FILE`, a new short program", "the same", times["short"], times["pint"], 0.8),
    ]


def scale_rows(effort, folder):
    ul2py, environment = _ul2py(), _environment(folder)
    long, short = (_unseen(folder, long_program(n)) for n in (effort.lines, effort.lines // 10))
    python = cost_of([ul2py, long()], environment).output
    compile(python, "<the long program>", "exec")
    saved = folder / "long.py"
    saved.write_text(python, encoding="utf-8")
    # Through its API, since the command would skip a file that it has seen.
    black = "import black, sys; black.format_str(open(sys.argv[1]).read(), mode=black.Mode())"
    commands = {
        "long": lambda: [ul2py, long()],
        "black": lambda: [PYTHON, "-c", black, saved],
        "short": lambda: [ul2py, short()],
    }
    costs = race_processes(commands, max(effort.process_repeats // 5, 1), environment)
    big, small = costs["long"], costs["short"]
    what, tenth = f"`ul2py FILE`, {effort.lines:,} lines", f"{effort.lines // 10:,} lines"
    return [
        Row(what, "black alone on its output", big.seconds, costs["black"].seconds, 2.5),
        Row(f"{what}, memory", f"{MAX_MEGABYTES} MB", big.megabytes, MAX_MEGABYTES, 1, "MB"),
        Row(what, tenth, big.seconds, small.seconds, 11),
        Row(f"{what}, memory", tenth, big.megabytes, small.megabytes, 11, "MB"),
    ]


GROUPS = {"start": start_rows, "scale": scale_rows}
