import gzip

import pytest

from transpiler import reading
from transpiler.reading import UnreadableSource, decode_source, read_source

PROGRAM = "let d = 5 µm\nprint(d)\n"


@pytest.mark.parametrize("mark", ["", "\ufeff"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"])
def test_unicode_files_give_the_same_text(encoding, line_end, mark):
    source, warnings = decode_source((mark + PROGRAM).replace("\n", line_end).encode(encoding), "a")
    assert (source.text, warnings) == (PROGRAM, [])


def test_windows_1252_is_a_named_guess_unless_it_is_given():
    source, (warning,) = decode_source(PROGRAM.encode("cp1252"), "a.ul")
    assert source.text == PROGRAM
    assert (warning.code, warning.span.text) == ("guessed-encoding", "µ")
    assert "Windows-1252" in warning.message
    assert "--encoding" in warning.remedy
    assert decode_source(PROGRAM.encode("cp1252"), "a.ul", "cp1252")[1] == []


def test_an_empty_file_is_an_empty_program():
    assert decode_source(b"", "a.ul")[0].text == ""


@pytest.mark.parametrize(
    ("data", "encoding", "problem"),
    [
        (gzip.compress(PROGRAM.encode(), mtime=0), None, "not a text file"),
        (bytes(100), None, "not a text file"),
        (b"a\n\xb5", "utf-8", "line 2 has the byte 0xB5"),
        (b"\xff\xfea", None, "not utf-16 text"),
        (b"a", "klingon", "not a text encoding"),
        (b"a", "hex", "not a text encoding"),
    ],
)
def test_bytes_that_are_not_text(data, encoding, problem):
    with pytest.raises(UnreadableSource, match=f"^a.ul .*{problem}"):
        decode_source(data, "a.ul", encoding)


def test_files_that_cannot_be_read_get_one_line(tmp_path, monkeypatch):
    monkeypatch.setattr(reading, "MAX_SOURCE_BYTES", 10)
    (tmp_path / "big.ul").write_text("x" * 11)
    for name, problem in [("no\nfile", "does not exist"), ("", "folder"), ("big.ul", "larger")]:
        with pytest.raises(UnreadableSource, match=problem) as caught:
            read_source(tmp_path / name)
        assert "\n" not in str(caught.value)


def test_the_end_of_file_mark_of_dos_is_dropped():
    assert decode_source(b"print(1)\r\n\x1a", "a.ul")[0].text == "print(1)\n"
