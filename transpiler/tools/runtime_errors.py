"""An error in a running program, told with the program's own places and calls."""

import re
import sys
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import groupby
from types import CodeType, FrameType, TracebackType

from transpiler import faults, report
from transpiler.diagnostics import Diagnostic
from transpiler.source import Span
from transpiler.tools.runtime_wording import Failure, explain, explain_foreign, explain_warning
from transpiler.tools.source_map import Call, Locator
from transpiler.tools.source_map import SourceMap as SourceMap

_SHOWN_INNERMOST = 7
_SHOWN_OUTERMOST = 3


def describe(error: BaseException, maps: Sequence[SourceMap], *, colour: bool = False) -> str:
    """The report of an error raised by code compiled with `maps`, with no final line end."""
    locator = Locator(maps)
    traces = list(_traces_of(error))
    frames = [(each.tb_frame.f_code, each.tb_lasti) for each in traces]
    calls = locator.calls(frames)
    if calls and re.match(r'extern\s+"', calls[-1].span.text):
        message, remedy = explain_foreign(error, calls[-1].function)
        span: Span | None = calls[-2 if len(calls) > 1 else -1].span
        calls.pop()
    elif not calls and any(locator.owns(code) for code, _ in frames):
        # Only the imports at the top of the code stand for no place in the source.
        message, remedy = explain_foreign(error, None)
        span = _extern_declaration(error, locator)
    else:
        if isinstance(error, RecursionError):
            calls = _up_to_repetition(calls)
        span = calls[-1].span if calls else None
        origin = traces[-1] if traces else None
        message, remedy = explain(Failure(error, span.text if span else "", origin))
    if span:
        diagnostic = Diagnostic("run-time", message, span, remedy=remedy)
        lines = [report.render(diagnostic, colour=colour), *_stack_lines(calls)]
    else:
        lines = [f"{_last_name(maps)}: error: {report.visible(message)} [run-time]"]
        lines += [f"help: {remedy}"] if remedy else []
    return "\n".join(lines) + faults.details(error)


def describe_warning(warning: Warning | str, maps: Sequence[SourceMap]) -> str:
    """One line for a library's warning. Call it from `warnings.showwarning`, on the same stack."""
    calls = Locator(maps).calls(reversed(list(_callers_of(sys._getframe()))))
    where = report.place(calls[-1].span) if calls else _last_name(maps)
    return f"{where}: warning: {report.visible(explain_warning(str(warning)))}"


def _traces_of(error: BaseException) -> Iterator[TracebackType]:
    trace = error.__traceback__
    while trace:
        yield trace
        trace = trace.tb_next


def _callers_of(frame: FrameType | None) -> Iterator[tuple[CodeType, int]]:
    while frame:
        yield frame.f_code, frame.f_lasti
        frame = frame.f_back


def _last_name(maps: Sequence[SourceMap]) -> str:
    return report.visible(maps[-1].filename) if maps else "ul2py"


def _up_to_repetition(calls: list[Call]) -> list[Call]:
    """The stack runs out at some innocent place; the call to blame is the last that repeats."""
    counts = Counter(calls)
    repeating = [depth for depth, call in enumerate(calls, 1) if counts[call] > 1]
    return calls[: max(repeating, default=len(calls))]


def _extern_declaration(error: BaseException, locator: Locator) -> Span | None:
    """The first one that names the module which could not be imported."""
    if not isinstance(error, ImportError) or not error.name:
        return None
    pattern = rf'\bextern\s+"{re.escape(error.name)}(\.[\w.]+)?"'
    for source in reversed(locator.sources):
        if found := re.search(pattern, source.text):
            return Span(source, *found.span())
    return None


def _stack_lines(calls: list[Call]) -> list[str]:
    if all(call.function is None for call in calls):
        return []
    rows = [(call, len(list(run))) for call, run in groupby(reversed(calls))]
    lines = [_stack_line(call, count) for call, count in rows]
    hidden = rows[_SHOWN_INNERMOST:-_SHOWN_OUTERMOST]
    if len(hidden) > 1:
        more = sum(count for _, count in hidden)
        lines[_SHOWN_INNERMOST:-_SHOWN_OUTERMOST] = [f"  ... {more:,} more calls"]
    return ["calls, innermost first:", *lines]


def _stack_line(call: Call, count: int) -> str:
    if call.function is None:
        where = "at the top level"
    else:
        where = f"in `{call.function}`" if call.function else "in a lambda"
    return f"  {report.place(call.span)} {where}" + (f", {count:,} times" if count > 1 else "")
