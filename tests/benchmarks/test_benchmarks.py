"""The benchmarks at tiny sizes: their versions must agree. Nothing here is timed."""

import pytest

import transpiler
from tests.benchmarks import commands, workloads
from tests.benchmarks.__main__ import chosen_groups, main
from tests.benchmarks.measuring import (
    Disagreement,
    Effort,
    Row,
    Unavailable,
    race,
    require_agreement,
)


@pytest.mark.parametrize("group", workloads.GROUPS)
def test_every_version_of_a_workload_gives_the_same_answer(group, tmp_path):
    try:
        rows = workloads.GROUPS[group](
            Effort(repeats=0, process_repeats=0, lines=0), tmp_path, size=3
        )
    except Unavailable as reason:
        pytest.skip(str(reason))
    assert rows[0].limit


@pytest.mark.parametrize("other", [[1.0, 2.001], [1.0], [1.0, float("nan")]])
def test_a_different_answer_is_noticed(other):
    with pytest.raises(Disagreement, match="second gives"):
        require_agreement({"first": [1.0, 2.0], "second": other})


def test_versions_take_turns():
    calls = []
    race({name: lambda name=name: calls.append(name) or [1.0] for name in "ab"}, repeats=2)
    assert "".join(calls) == "ababba"


def test_a_row_says_whether_its_target_is_met():
    assert (
        Row("a", "b", 0.011, 0.01, 1.2).markdown() == "| a | b | 11 ms / 10 ms | 1.10 | 1.2 | met |"
    )
    assert Row("a", "b", 1.3, 1, 1.2).markdown().endswith("| 1.30 | 1.2 | **missed** |")
    assert not Row("a", "b", 900, 1, None).is_missed


def test_the_long_program_is_valid_and_as_long_as_asked():
    program = commands.long_program(100)
    assert program.count("\n") == 100
    assert not transpiler.check(program)


def test_rows_are_chosen_by_either_half_of_their_name(capsys):
    assert chosen_groups(["nbody", "start"]) == ["fast/nbody", "pint/nbody", "jit/nbody", "start"]
    assert chosen_groups(["jit"]) == ["jit/simulation", "jit/nbody"]
    with pytest.raises(SystemExit):
        main(["nobody"])
    assert "no row is called 'nobody'" in capsys.readouterr().err
