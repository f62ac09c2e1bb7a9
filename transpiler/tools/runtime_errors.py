"""An error in a running program, told with the program's own places and calls."""

import re
import sys
from collections.abc import Iterator, Sequence
from itertools import groupby
from types import CodeType, FrameType, TracebackType

from transpiler import faults, report
from transpiler.diagnostics import Diagnostic
from transpiler.source import Span
from transpiler.tools.runtime_wording import Failure, explain, explain_warning
from transpiler.tools.source_map import Call, Locator
from transpiler.tools.source_map import SourceMap as SourceMap

_SHOWN_INNERMOST = 7
_SHOWN_OUTERMOST = 3


def describe(error: BaseException, maps: Sequence[SourceMap], *, colour: bool = False) -> str:
    """The report of an error raised by code compiled with `maps`, with no final line end."""
    locator = Locator(maps)
    frames = list(_frames_of(error.__traceback__))
    calls = locator.calls(frames)
    span = _import_site(error, locator) or (_culprit(error, calls) if calls else None)
    failure = Failure(error, span.text if span else "", *(frames[-1] if frames else (None, 0)))
    message, remedy = explain(failure)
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


def _frames_of(trace: TracebackType | None) -> Iterator[tuple[CodeType, int]]:
    while trace:
        yield trace.tb_frame.f_code, trace.tb_lasti
        trace = trace.tb_next


def _callers_of(frame: FrameType | None) -> Iterator[tuple[CodeType, int]]:
    while frame:
        yield frame.f_code, frame.f_lasti
        frame = frame.f_back


def _last_name(maps: Sequence[SourceMap]) -> str:
    return report.visible(maps[-1].filename) if maps else "ul2py"


def _culprit(error: BaseException, calls: list[Call]) -> Span:
    if isinstance(error, RecursionError):
        # The stack ran out at some innocent place; the call to blame is the one that repeats.
        spans = [call.span for call in calls]
        while len(calls) > 1 and spans.count(calls[-1].span) == 1 and len(set(spans)) < len(spans):
            calls.pop()
    return calls[-1].span


def _import_site(error: BaseException, locator: Locator) -> Span | None:
    """The `extern` declaration behind a failed import, which stands apart at the code's top."""
    if not isinstance(error, ImportError) or not error.name:
        return None
    missing = re.match(r"cannot import name '(\w+)'", str(error))
    function = missing[1] if missing else r"\w+"
    pattern = rf'\bextern\s+"{re.escape(error.name)}(\.[\w.]+)?"\s+fn\s+{function}\b'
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
