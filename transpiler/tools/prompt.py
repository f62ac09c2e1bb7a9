"""The REPL's line editor: history, completion, colour, and when Enter ends the input."""

import os
import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from pathlib import Path

from prompt_toolkit import PromptSession
from prompt_toolkit.completion import CompleteEvent, Completer, Completion
from prompt_toolkit.document import Document
from prompt_toolkit.filters import has_focus
from prompt_toolkit.history import FileHistory, History, InMemoryHistory
from prompt_toolkit.key_binding import KeyBindings, KeyPressEvent
from prompt_toolkit.lexers import PygmentsLexer
from prompt_toolkit.styles import Style

from transpiler.source import Source
from transpiler.tools.completion import complete
from transpiler.tools.highlighting import ULLexer
from transpiler.tools.meanings import describe
from transpiler.tools.session import Session

Commands = Mapping[str, tuple[str, str]]

_INDENT = "    "
# The terminal's own palette, which suits its background, light or dark.
_STYLE = {
    "prompt": "bold",
    "pygments.keyword": "ansimagenta",
    "pygments.keyword.type": "ansiyellow",
    "pygments.operator.word": "ansimagenta",
    "pygments.name.builtin": "ansibrightblue",
    "pygments.name.decorator.unit": "ansicyan",
    "pygments.literal.number": "ansigreen",
    "pygments.literal.string": "ansired",
    "pygments.comment": "ansibrightblack",
}


def new_prompt(
    session: Session, commands: Commands, is_unfinished: Callable[[str], bool]
) -> PromptSession[str]:
    return PromptSession(
        "ul> ",
        multiline=True,
        prompt_continuation="... ",
        history=_history(),
        completer=_Completer(session, commands),
        complete_while_typing=False,
        lexer=PygmentsLexer(ULLexer),
        style=Style.from_dict(_STYLE),
        include_default_pygments_style=False,
        key_bindings=_keys(is_unfinished),
    )


class _HistoryFile(FileHistory):
    def store_string(self, string: str) -> None:
        # A full disk is no reason to lose the session.
        with suppress(OSError, UnicodeError):
            super().store_string(string)


def _history() -> History:
    try:
        state = Path(os.environ.get("XDG_STATE_HOME") or Path.home() / ".local" / "state")
        file = state / "ul2py" / "history"
        file.parent.mkdir(parents=True, exist_ok=True)
        os.close(os.open(file, os.O_RDWR | os.O_CREAT, 0o600))
    except (OSError, RuntimeError):
        return InMemoryHistory()
    return _HistoryFile(file)


class _Completer(Completer):
    def __init__(self, session: Session, commands: Commands) -> None:
        self._session = session
        self._commands = commands

    def get_completions(self, document: Document, event: CompleteEvent) -> Iterator[Completion]:
        before = document.text_before_cursor
        if re.fullmatch(r":\w*", before):
            for name, (_, does) in self._commands.items():
                if name.startswith(before):
                    yield Completion(name, -len(before), display_meta=does)
            return
        text = re.sub(r"^:\w+", lambda command: " " * len(command[0]), document.text)
        start, candidates = complete(Source(text, "<input>"), len(before), self._session.analyse)
        for candidate in candidates:
            if candidate.text.startswith(before[start:]):
                meaning = describe(candidate.meaning).code if candidate.meaning else ""
                yield Completion(candidate.text, start - len(before), display_meta=meaning)


def _keys(is_unfinished: Callable[[str], bool]) -> KeyBindings:
    keys = KeyBindings()

    @keys.add("enter", filter=has_focus("DEFAULT_BUFFER"))
    def _end_line(event: KeyPressEvent) -> None:
        buffer = event.current_buffer
        if buffer.complete_state and buffer.complete_state.current_completion:
            buffer.complete_state = None
            return
        # Two empty lines are the way out of a bracket that will never be closed.
        gives_up = re.search(r"\n *\n *\Z", buffer.text)
        is_inside = "\n" in buffer.document.text_after_cursor.rstrip()
        if is_inside or (is_unfinished(buffer.text) and not gives_up):
            opens = buffer.document.current_line_before_cursor.rstrip().endswith(("{", "(", "["))
            buffer.newline(copy_margin=True)
            buffer.insert_text(_INDENT * opens)
        else:
            buffer.validate_and_handle()

    @keys.add("}", filter=has_focus("DEFAULT_BUFFER"))
    def _close_block(event: KeyPressEvent) -> None:
        buffer = event.current_buffer
        if buffer.document.current_line_before_cursor.isspace():
            buffer.delete_before_cursor(min(len(_INDENT), buffer.document.cursor_position_col))
        buffer.insert_text("}")

    return keys
