"""The `%%ul` cell, in a real kernel."""

import base64
import os
import re
from typing import NamedTuple

import pytest
from jupyter_client.manager import KernelManager

from tests.support.programs import ROOT


class Outcome(NamedTuple):
    status: str
    text: str
    pictures: list


@pytest.fixture(scope="module")
def kernel(tmp_path_factory):
    folder = tmp_path_factory.mktemp("k")
    manager = KernelManager(transport="ipc", ip=str(folder / "s"))
    manager.start_kernel(
        cwd=folder, env=os.environ | {"IPYTHONDIR": str(folder), "PYTHONPATH": str(ROOT)}
    )
    client = manager.client()
    client.start_channels()
    client.wait_for_ready(timeout=120)
    assert execute(client, "%load_ext transpiler").status == "ok"
    yield client
    client.stop_channels()
    manager.shutdown_kernel(now=True)


def execute(client, code):
    texts, pictures = [], []

    def collect(message):
        content = message["content"]
        texts.append(content.get("text", "") + "\n".join(content.get("traceback", [])))
        if picture := content.get("data", {}).get("image/png"):
            pictures.append(base64.b64decode(picture))

    reply = client.execute_interactive(code, output_hook=collect, timeout=120, stop_on_error=False)
    return Outcome(reply["content"]["status"], re.sub(r"\x1b\[.*?m", "", "".join(texts)), pictures)


@pytest.fixture
def cell(kernel):
    execute(kernel, "%%ul --reset\n// nothing")
    return lambda code: execute(kernel, code)


def test_definitions_carry_on_and_appear_in_python(cell):
    cell("%%ul\nconst g = 10 m/s^2\nlet lambda = 500 nm\nstruct Load { mass: [kg] }")
    assert cell("%%ul\nfn weight(load: Load) = load.mass * g\nweight(Load(2 kg))").text == "20 N\n"
    python = """
import pint
Q_ = pint.get_application_registry().Quantity
print(g.m_as("cm/s^2"), round(lambda_.m_as("um"), 9), weight(Load(Q_(500, "g"))).m_as("N"))
"""
    assert cell(python).text == "1000.0 0.5 5.0\n"


def test_python_gets_a_dimensionality_error(cell):
    cell("%%ul\nfn area(side: [m]) = side^2")
    assert "DimensionalityError" in cell("area(3)").text


def test_a_cell_can_run_again(cell):
    for size in 1, 2:
        text = f"%%ul\nunit pallet = {size} t\nlet load = 3 pallet as [kg]\nfn f() = load"
        assert cell(text).status == "ok"
        assert cell("print(load.m, f().m)").text == f"{3000.0 * size} {3000.0 * size}\n"


def test_python_sees_changes_but_holds_copies(cell):
    cell("%%ul\nlet v = [1, 2] m\nfn stretch() { v[0] = 5 m }")
    cell("before = v; v.m[1] = 99")
    assert cell("%%ul\nstretch()\nv").text == "[5, 2] m\n"
    assert cell("print(before.m[0], v.m[0])").text == "1.0 5.0\n"


def test_overloads_are_named_as_in_a_module(cell):
    cell("%%ul\nfn size(x: [m]) = 1\nfn size(x: [s]) = 2\nlet t = 1 s")
    assert cell("print(size_time(t))").text == "2\n"


@pytest.mark.parametrize(
    ("line", "first"),
    [
        ("a + 1 s", r"<cell \d+>:2:1: error: cannot add"),
        ("a / (a - a)", r"<cell \d+>:2:1: error: division by zero"),
        ("exit(2)", r"stopped by `exit\(2\)`"),
    ],
)
def test_an_error_is_ours_alone_and_changes_nothing(cell, line, first):
    cell("%%ul\nlet a = 1 m")
    failed = cell(f"%%ul\na = 2 m\n{line}")
    assert failed.status == "error"
    assert re.match(first, failed.text), failed.text
    assert "Traceback" not in failed.text and ".py" not in failed.text
    assert (cell("%%ul\na").text, cell("print(a.m)").text) == ("1 m\n", "1.0\n")


def test_an_error_stops_the_cells_queued_behind_it(kernel):
    kernel.execute("import time; time.sleep(0.3)")
    kernel.execute("%%ul\n1 m + 1 s")
    kernel.execute("print('too far')")
    statuses = [kernel.get_shell_msg(timeout=60)["content"]["status"] for _ in range(3)]
    assert statuses == ["ok", "error", "aborted"]


@pytest.mark.parametrize("call", ["scene([Sphere(1 m)])", "plot([0, 1] s, [0, 5] m)"])
def test_pictures_show_inline(cell, call):
    drawn = cell(f"%%ul\n{call}")
    assert [each[:4] for each in drawn.pictures] == [b"\x89PNG"], drawn.text


def test_reset_forgets(cell):
    cell("%%ul\nlet old = 1")
    assert "`old` is not defined" in cell("%%ul --reset\nold").text
