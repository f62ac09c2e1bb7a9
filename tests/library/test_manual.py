from tests.support.programs import ROOT
from transpiler.library.catalog import LIBRARY
from transpiler.library.manual import manual

PAGE = ROOT / "docs" / "builtins.md"


def test_the_page_of_builtins_is_current(refresh):
    if refresh:
        PAGE.write_text(manual(), encoding="utf-8", newline="")
    assert PAGE.read_text(encoding="utf-8") == manual(), "see --refresh"


def test_every_builtin_has_a_group_and_a_sentence():
    bare = [name for name, each in LIBRARY.items() if not (each.group and each.summary[-1:] == ".")]
    assert bare == []
