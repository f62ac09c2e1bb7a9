import io
import json

import pytest

from transpiler.diagnostics import Diagnostic, Label
from transpiler.report import MAX_SHOWN, render, to_json, write
from transpiler.source import Source, Span


def span_of(source, text):
    start = source.text.index(text)
    return Span(source, start, start + len(text))


def error_at(text, marked, **fields):
    return Diagnostic("code", "wrong", span_of(Source(text, "a.ul"), marked), **fields)


def excerpt(diagnostic):
    return render(diagnostic).split("\n")[1:]


class Terminal(io.StringIO):
    def isatty(self):
        return True


def test_operands_are_labelled_around_their_operator():
    source = Source("let x = far + long\n", "a.ul")
    labels = (Label(span_of(source, "far"), "a length"), Label(span_of(source, "long"), "a time"))
    diagnostic = Diagnostic("mismatch", "cannot add", span_of(source, "+"), labels, "divide")
    assert render(diagnostic).split("\n") == [
        "a.ul:1:13: error: cannot add [mismatch]",
        " 1 | let x = far + long",
        "   |         --- ^ ---- a time",
        "   |         |",
        "   |         a length",
        "help: divide",
    ]


def test_labels_on_the_main_span_on_other_lines_and_in_other_files():
    source, module = Source("one\n\ntwo\n", "a.ul"), Source("fn two\n", "b.ul")
    labels = (
        Label(span_of(module, "two"), "declared"),
        Label(span_of(source, "two"), "used"),
        Label(span_of(source, "one"), "first"),
    )
    assert excerpt(Diagnostic("code", "wrong", span_of(source, "two"), labels)) == [
        " 1 | one",
        "   | --- first",
        " ...",
        " 3 | two",
        "   | ^^^ used",
        "  ::: b.ul:1:4",
        " 1 | fn two",
        "   |    --- declared",
    ]


@pytest.mark.parametrize(("before", "cells"), [("\t", 4), ("速度", 4), ("e\u0301", 1), ("\x1b", 1)])
def test_the_underline_follows_the_width_on_screen(before, cells):
    assert excerpt(error_at(before + "bad", "bad"))[1] == "   | " + " " * cells + "^^^"


def test_a_span_of_many_lines_shows_its_ends():
    rows = excerpt(error_at("x = [1,\n 2,\n 3,\n 4]\n", "[1,\n 2,\n 3,\n 4]"))
    assert rows[:2] == [" 1 | x = [1,", "   |     ^^^"]
    assert rows[-3:] == [" ...", " 4 |  4]", "   |  ^^"]


@pytest.mark.parametrize("text", ["", "x\n", "x" * 500])
def test_the_end_of_the_file_can_be_marked(text):
    span = Span(Source(text), len(text), len(text))
    line, underline = excerpt(Diagnostic("code", "wrong", span))
    assert underline.index("^") == max(len(line), 5)


def test_a_long_line_is_windowed_around_each_mark():
    source = Source("x" * 5000 + "bad" + "y" * 5000 + "cause" + "z" * 5000)
    labels = (Label(span_of(source, "cause"), "here"),)
    rows = excerpt(Diagnostic("code", "wrong", span_of(source, "bad"), labels))
    assert max(map(len, rows)) < 140
    assert rows[0].index("bad") == rows[1].index("^^^")
    assert rows[2].index("cause") == rows[3].index("-----")


def test_control_characters_never_reach_the_terminal():
    nasty = "\x1b[2J\x07\x9b\u202e\r"
    span = Span(Source(nasty, nasty), 0, 1)
    text = render(Diagnostic("code", nasty, span, (Label(span, nasty),), nasty))
    assert text.replace("\n", "").isprintable()


@pytest.mark.parametrize(
    ("stream", "no_color", "coloured"),
    [(Terminal, "", True), (Terminal, "1", False), (io.StringIO, "", False)],
)
def test_colour_only_on_a_terminal_that_wants_it(monkeypatch, stream, no_color, coloured):
    monkeypatch.setenv("NO_COLOR", no_color)
    monkeypatch.setenv("TERM", "xterm")
    write([error_at("bad", "bad")], output := stream())
    assert ("\x1b[" in output.getvalue()) == coloured


def test_a_flood_of_warnings_is_capped_and_hides_no_error():
    warnings = [error_at("bad", "bad", severity="warning")] * (MAX_SHOWN + 7)
    write([*warnings, error_at("bad", "bad")], output := io.StringIO())
    assert output.getvalue().count("warning: ") == MAX_SHOWN
    assert "error: " in output.getvalue()
    assert output.getvalue().endswith("7 more warnings not shown\n")


def test_json():
    assert json.loads(to_json([error_at("a\n b\nc", "b\nc", remedy="fix")])) == [
        {"file": "a.ul", "line": 2, "column": 2, "end_line": 3, "end_column": 2}
        | {"severity": "error", "code": "code", "message": "wrong", "labels": [], "remedy": "fix"}
    ]
