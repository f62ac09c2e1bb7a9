"""docs/errors.md has an example of every diagnostic code, and of no other.

`pytest tests/cli/test_error_codes.py --refresh` rewrites the page's `error` blocks.
"""

import ast
import re

import pytest

from tests.support.programs import ROOT

PAGE = ROOT / "docs" / "errors.md"
SECTION = re.compile(r"^### (\S+)\n.*?(?=^##|\Z)", re.M | re.S)
BLOCK = re.compile(r"^```(\w+)(?: file=(\S+))?\n(.*?)^```$", re.M | re.S)
CODE = re.compile(r"[a-z]+(-[a-z]+)*")
REPORTERS = {"Diagnostic", "Refusal", "warn", "_fault"}
# Only a fault in ul2py gives this one.
WITHOUT_EXAMPLE = {"internal"}


def sections():
    return {each[1]: each[0] for each in SECTION.finditer(PAGE.read_text(encoding="utf-8"))}


def code_expressions(module):
    """First arguments of the functions that report, and values of variables called `code`."""
    for node in ast.walk(module):
        match node:
            case ast.Call(ast.Name(id=name) | ast.Attribute(attr=name), [first, *_]):
                if name in REPORTERS:
                    yield first
            case ast.Assign([ast.Name("code")], value):
                yield value
            case ast.Assign([ast.Tuple([ast.Name("code"), *_])], ast.Tuple([value, *_])):
                yield value


def codes_in(expression):
    match expression:
        case ast.Constant(str(text)) if CODE.fullmatch(text):
            return {text}
        case ast.IfExp(_, body, otherwise):
            return codes_in(body) | codes_in(otherwise)
    return set()


def test_the_page_lists_exactly_the_codes_in_the_source():
    in_source = {
        code
        for path in (ROOT / "transpiler").rglob("*.py")
        for expression in code_expressions(ast.parse(path.read_bytes()))
        for code in codes_in(expression)
    }
    assert set(sections()) == in_source


@pytest.mark.parametrize("code", sorted(set(sections()) - WITHOUT_EXAMPLE))
def test_the_example_gives_its_code_and_no_other(code, ul2py, write, refresh):
    section = sections()[code]
    *files, program, shown = BLOCK.finditer(section)
    for file in files:
        write(file[2], file[3])
    name = f"prog.{program[1]}"
    write(name, program[3].encode("cp1252" if code == "guessed-encoding" else "utf-8"))
    report = ul2py("run", name).err
    if refresh:
        fresh = section[: shown.start(3)] + report + section[shown.end(3) :]
        PAGE.write_text(PAGE.read_text("utf-8").replace(section, fresh), "utf-8")
    else:
        assert report == shown[3]
    assert re.findall(r"^prog\.\w+:\d+:\d+: .* \[(\S+)\]$", report, re.M) == [code]
