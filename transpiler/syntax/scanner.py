"""One quick pass before the grammar, which finds comments, strings and pairs of brackets.

It gives a text of the same length as the source, so that offsets hold for both. Outside strings,
that text has no comments, no kind of space but " " and "\\n", no line ends directly inside `( )`
or `[ ]`, and `-` for the typographic minus. A grammar need not mention any of these.
"""

import re
from dataclasses import dataclass, field
from functools import cache

from transpiler.diagnostics import Diagnostic
from transpiler.source import Source, Span
from transpiler.syntax import limits
from transpiler.syntax.brackets import Brackets, too_deep
from transpiler.syntax.errors import Refusal

_ODD_SPACE = r"(?:[^\S \n]|[\u200b\u2060\ufeff])+"
_TEXT_BEFORE_FIELD = re.compile(r'(?:[^"\\{\n]+|\\.|\{\{)*+')
_FIELD_TOKEN = re.compile(rf'\?:|:(?= *\[)|[][(){{}}":\n\\−]|{_ODD_SPACE}')
_FORMAT = re.compile(r'[^"{}\n]*\}')
_FOREIGN_STRING = re.compile(r"""[“”„][^“”"\n]{0,500}[“”"]|['‘’‚][^'‘’\n]{0,500}['‘’]""")


@dataclass(frozen=True)
class Lexicon:
    """How a language writes comments and strings."""

    line_comments: tuple[str, ...] = ("//",)
    block_comment: tuple[str, str] | None = ("/*", "*/")
    quotes: str = '"'
    interpolation: bool = False
    """Whether `{` in a double-quoted string opens a field."""


@dataclass
class Scan:
    text: str = ""
    """The simplified text, with one more line end at the end."""
    comments: list[tuple[Span, str]] = field(default_factory=list)
    """Each comment, and its text between the marks."""
    ends: dict[int, int] = field(default_factory=dict)
    """For the offset of each opening bracket or quote, the offset after the closing one."""
    strays: set[int] = field(default_factory=set)
    """The offsets of closing brackets that close nothing."""
    faults: list[Diagnostic] = field(default_factory=list)


def scan(source: Source, lexicon: Lexicon) -> Scan:
    """Raises `Refusal` if the source is too long or too deeply nested."""
    if len(source.text) > limits.MAX_SOURCE_LENGTH:
        message = f"the program is longer than {limits.MAX_SOURCE_LENGTH:,} characters"
        raise Refusal(limits.exceeded(message, Span(source, 0, 1), "keep data in files of its own"))
    return _Scanner(source, lexicon).run()


@cache
def _tokens(lexicon: Lexicon) -> re.Pattern[str]:
    block = re.escape(lexicon.block_comment[0]) if lexicon.block_comment else "(?!)"
    line = "|".join(map(re.escape, lexicon.line_comments)) or "(?!)"
    return re.compile(
        rf"(?P<open>[(\[{{])|(?P<close>[)\]}}])|(?P<newline>\n)|(?P<string>[{lexicon.quotes}])"
        rf"|(?P<block>{block})|(?P<line>{line})|(?P<foreign>['“”„‘’‚])|(?P<odd>−|{_ODD_SPACE})"
    )


@cache
def _plain_string(quote: str) -> re.Pattern[str]:
    return re.compile(rf"{quote}(?:[^{quote}\\\n]+|\\.)*+{quote}")


class _Scanner:
    def __init__(self, source: Source, lexicon: Lexicon) -> None:
        self._source = source
        self._text = source.text
        self._lexicon = lexicon
        self._scan = Scan()
        self._brackets = Brackets(source, self._scan.ends, self._scan.faults)
        self._edits: list[tuple[int, str]] = []

    def run(self) -> Scan:
        search, brackets, offset = _tokens(self._lexicon).search, self._brackets, 0
        skippers = {
            "string": self._string,
            "block": self._block_comment,
            "line": self._line_comment,
            "foreign": self._foreign_string,
            "odd": self._odd_characters,
        }
        while token := search(self._text, offset):
            kind, offset = token.lastgroup or "", token.end()
            if kind == "open":
                brackets.push(token[0], offset - 1)
            elif kind == "close":
                brackets.close(token[0], offset - 1)
            elif kind != "newline":
                offset = skippers[kind](token.start(), offset)
            elif brackets.open:
                brackets.open[-1].line_ends.append(offset - 1)
            if len(self._scan.faults) > limits.MAX_ERRORS:
                break
        else:
            brackets.finish()
        self._scan.faults.sort(key=lambda fault: fault.span.start)
        self._scan.strays = brackets.strays
        self._scan.text = self._edited_text()
        return self._scan

    def _edited_text(self) -> str:
        self._edits += [(offset, " ") for offset in self._brackets.joined_lines]
        pieces, done = [], 0
        for offset, replacement in sorted(self._edits):
            pieces += [self._text[done:offset], replacement]
            done = offset + len(replacement)
        return "".join([*pieces, self._text[done:], "\n"])

    def _odd_characters(self, start: int, end: int) -> int:
        self._edits.append((start, "-" if self._text[start] == "−" else " " * (end - start)))
        return end

    def _line_comment(self, start: int, inside: int) -> int:
        end = self._line_end(inside)
        self._scan.comments.append((Span(self._source, start, end), self._text[inside:end]))
        self._edits.append((start, " " * (end - start)))
        return end

    def _block_comment(self, start: int, inside: int) -> int:
        assert self._lexicon.block_comment
        mark = self._lexicon.block_comment[1]
        close = self._text.find(mark, inside)
        if close < 0:
            message = "this comment is never closed"
            self._fault("unclosed-comment", message, start, inside, f"end it with `{mark}`")
            self._brackets.abandon()
            close = len(self._text)
        end = min(close + len(mark), len(self._text))
        self._scan.comments.append((Span(self._source, start, end), self._text[inside:close]))
        # A comment of several lines ends a statement as a line end does.
        line_end = self._text.find("\n", start, end)
        if line_end < 0:
            self._edits.append((start, " " * (end - start)))
            return end
        self._edits += [
            (start, " " * (line_end - start)),
            (line_end + 1, " " * (end - line_end - 1)),
        ]
        if self._brackets.open:
            self._brackets.open[-1].line_ends.append(line_end)
        return end

    def _string(self, start: int, inside: int) -> int:
        plain = _plain_string(self._text[start]).match(self._text, start)
        if plain is None:
            return self._unclosed_string(start)
        end = plain.end()
        if self._lexicon.interpolation and "{" in plain[0]:
            edits = len(self._edits)
            interpolated = self._interpolated_string(inside, len(self._brackets.open))
            if interpolated is None:
                del self._edits[edits:]
                self._unclosed_field(start, end)
            end = interpolated or end
        self._scan.ends[start] = end
        return end

    def _interpolated_string(self, inside: int, depth: int) -> int | None:
        """The end of the string whose text starts at `inside`, if it and its fields are closed."""
        offset: int | None = inside
        while offset is not None and (text := _TEXT_BEFORE_FIELD.match(self._text, offset)):
            stop = text.end()
            if self._text.startswith('"', stop):
                return stop + 1
            offset = self._field(stop, depth + 1) if self._text.startswith("{", stop) else None
        return None

    def _field(self, start: int, depth: int) -> int | None:
        opened: list[int] = []
        offset: int | None = start + 1
        while offset is not None and (token := _FIELD_TOKEN.search(self._text, offset)):
            if depth + len(opened) > limits.MAX_NESTING:
                raise too_deep(self._source, token.start())
            found, offset = token[0], token.end()
            if found in ("\n", "\\"):
                return None
            if found == '"':
                offset = self._interpolated_string(offset, depth + len(opened))
            elif found in "([{":
                opened.append(token.start())
            elif found in ")]}" and opened:
                self._scan.ends[opened.pop()] = offset
            elif found == "}":
                return offset
            elif found == ":" and not opened and (spec := _FORMAT.match(self._text, offset)):
                return spec.end()
            elif found[0] not in "?:)]":
                self._odd_characters(token.start(), offset)
        return None

    def _unclosed_field(self, start: int, end: int) -> None:
        written = self._text[start:end]
        brace = start + max(written.replace("{{", "  ").rfind("{"), 0)
        remedy = "close it with `}`, or write `{{` for a brace"
        if '\\"' in self._text[brace:end]:
            remedy = 'between `{` and `}` write `"` without a backslash; for a brace write `{{`'
        message = "this `{` in a string is never closed"
        self._fault("unclosed-field", message, brace, brace + 1, remedy)
        self._blank_string(start, end)

    def _unclosed_string(self, start: int) -> int:
        if mixed := re.compile(r'"[^“”\n]*[“”]').match(self._text, start):
            return self._wrong_quotes(start, mixed.end())
        rest = self._text[start : self._line_end(start)].rstrip()
        remedy = f"end it with `{rest[0]}` on the same line; `\\n` is a line break"
        self._fault(
            "unclosed-string", "this string is never closed", start, start + len(rest), remedy
        )
        self._brackets.forget_since(self._text.rfind("\n", 0, start))
        # A `{` at the end of the line most likely opens a block.
        length = len(rest.removesuffix("{"))
        self._edits.append((start, "\0" * length))
        return start + length

    def _foreign_string(self, start: int, inside: int) -> int:
        string = _FOREIGN_STRING.match(self._text, start)
        follows_operand = self._text[start - 1 : start].isalnum()
        return self._wrong_quotes(start, string.end()) if string and not follows_operand else inside

    def _wrong_quotes(self, start: int, end: int) -> int:
        if self._text[start] == "'":
            code, message = "single-quotes", "a string takes double quotes"
        else:
            code, message = "typographic-quotes", "a string takes straight quotes"
        content = self._text[start + 1 : end - 1]
        remedy = f'write `"{content if len(content) <= 40 else "…"}"`'
        self._fault(code, message, start, end, remedy)
        self._blank_string(start, end)
        return end

    def _blank_string(self, start: int, end: int) -> None:
        """Put a well-formed string in place of a faulty one, to let its statement be read."""
        self._edits.append((start, '"' + " " * (end - start - 2) + '"'))
        self._scan.ends[start] = end

    def _line_end(self, offset: int) -> int:
        end = self._text.find("\n", offset)
        return len(self._text) if end < 0 else end

    def _fault(self, code: str, message: str, start: int, end: int, remedy: str) -> None:
        span = Span(self._source, start, end)
        self._scan.faults.append(Diagnostic(code, message, span, remedy=remedy))
