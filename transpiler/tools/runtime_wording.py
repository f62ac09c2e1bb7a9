"""The messages of Python, NumPy and Pint, put in the language's own terms."""

import dis
import os
import re
from collections.abc import Callable
from types import TracebackType
from typing import NamedTuple

import stdlib_shim
from transpiler.faults import HOW_TO_REPORT, summary


class Failure(NamedTuple):
    error: BaseException
    # The source text of what failed.
    text: str
    # The frame in which Python raised it.
    origin: TracebackType | None


class Wording(NamedTuple):
    message: str
    remedy: str | None = None


_Rewording = Callable[[re.Match[str], Failure], Wording]
_RULES: list[tuple[type[BaseException], str, _Rewording]] = []

_SHAPE = r"\(([\d, ]*)\)"
_COUNTING = "indices start at 0"
_DOMAINS = {
    "a number that is not negative": ("sqrt",),
    "a number above 0": ("ln", "log", "log10", "log2"),
    "a number from -1 to 1": ("asin", "acos"),
    "a finite number": ("sin", "cos", "tan"),
}
_NUMPY_WARNINGS = {
    "divide by zero encountered in log": "the logarithm of zero gives -inf",
    "divide by zero": "division by zero gives inf",
    "invalid value": "a result is undefined, and becomes nan",
    "overflow": "a result is too large for a float, and becomes inf",
    "Mean of empty": "the mean of no elements is nan",
    "Degrees of freedom": "there are too few elements, so the result is nan",
}


def explain(failure: Failure) -> Wording:
    error, said = failure.error, str(failure.error)
    for kind, pattern, reword in _RULES:
        if isinstance(error, kind) and (found := re.match(pattern, said, re.DOTALL)):
            return reword(found, failure)
    if _is_worded_for_users(failure.origin):
        return Wording(" ".join(said.split("\n")))
    remedy = (
        f"this is a fault in ul2py, which should have prevented or explained it;\n{HOW_TO_REPORT}"
    )
    return Wording(summary(error), remedy)


def explain_foreign(error: BaseException, function: str | None) -> Wording:
    """For an error from an `extern` function, or with None from importing the module of one."""
    said = str(error)
    if found := re.match("No module named '(.*?)'", said):
        remedy = "check its name, and install it where ul2py is or put it beside the program"
        return Wording(f"Python has no module `{found[1]}`", remedy)
    if found := re.match("module '(.*?)' has no attribute '(.*?)'", said):
        return Wording(f"the Python module `{found[1]}` has no `{found[2]}`")
    if function is None and " install it with: " in said:
        return Wording(said)
    what = f"the Python function `{function}`" if function else "importing a Python module"
    return Wording(f"{what} failed: {summary(error)}")


def explain_warning(said: str) -> str:
    known = (words for start, words in _NUMPY_WARNINGS.items() if said.startswith(start))
    return next(known, said.strip().partition("\n")[0])


def _is_worded_for_users(origin: TracebackType | None) -> bool:
    """Whether a `raise` statement in the shim or in the generated code gave the error."""
    if origin is None:
        return False
    code = origin.tb_frame.f_code
    in_shim = os.path.dirname(code.co_filename) == os.path.dirname(stdlib_shim.__file__)
    is_raised = dis.opname[code.co_code[origin.tb_lasti]] in ("RAISE_VARARGS", "RERAISE")
    return is_raised and (in_shim or not code.co_filename.endswith(".py"))


def _plain_operands(origin: TracebackType) -> list[object]:
    """The values of the variables and constants that were loaded just before the failure."""
    frame = origin.tb_frame
    variables = {**frame.f_globals, **frame.f_locals}
    values: list[object] = []
    for step in dis.get_instructions(frame.f_code):
        if step.is_jump_target:
            values = []
        if step.offset >= origin.tb_lasti:
            break
        if step.opname in ("LOAD_CONST", "LOAD_SMALL_INT"):
            values.append(step.argval)
        elif step.opname.startswith(("LOAD_FAST", "LOAD_DEREF", "LOAD_GLOBAL", "LOAD_NAME")):
            names = step.argval if isinstance(step.argval, tuple) else [step.argval]
            values += map(variables.get, names)
        else:
            values = []
    return values


def _rewords(kind: type[BaseException], pattern: str = "") -> Callable[[_Rewording], _Rewording]:
    """Register the words for errors of a kind whose message starts with `pattern`."""

    def register(reword: _Rewording) -> _Rewording:
        _RULES.append((kind, pattern, reword))
        return reword

    return register


def _says(kind: type[BaseException], pattern: str, message: str, remedy: str | None = None) -> None:
    """The same for fixed words, in which `\\1` is the pattern's first group."""
    _RULES.append((kind, pattern, lambda found, _: Wording(found.expand(message), remedy)))


def _called_name(text: str) -> str | None:
    """The function's name, if `text` is one call, or the first line of one."""
    call = re.match(r"(?:builtin\.)?(\w+)\s*\(", text)
    depth = 0
    for character in text[call.end() - 1 : -1] if call else "":
        depth += (character == "(") - (character == ")")
        if depth == 0:
            return None
    return call[1] if call else None


def _shape(numbers: str) -> str:
    return "×".join(re.findall(r"\d+", numbers)) or "a single number"


@_rewords(AssertionError, "(.*)")
def _assertion(found: re.Match[str], failure: Failure) -> Wording:
    return Wording("assertion failed" + (f": {found[1]}" if found[1] else ""))


@_rewords(ValueError, "math domain error|expected a (nonnegative|positive|finite|number in range)")
def _domain(found: re.Match[str], failure: Failure) -> Wording:
    name = _called_name(failure.text)
    for domain, names in _DOMAINS.items():
        if name in names:
            return Wording(f"`{name}` needs {domain}")
    if name in (None, "pow") and re.search(r"\^|\*\*|pow", failure.text):
        remedy = "a negative number takes only whole powers, and zero no negative ones"
        return Wording("this power has no real value", remedy)
    return Wording("a value is outside the domain of this function")


@_rewords(IndexError, r"index (-?\d+) is out of bounds for (?:axis (\d) with )?size (\d+)")
def _array_index(found: re.Match[str], failure: Failure) -> Wording:
    index, axis, size = found.groups()
    has_two_indices = "," in failure.text.rpartition("[")[2]
    noun = "column" if axis == "1" else "row" if axis and has_two_indices else None
    count = f"the number of {noun}s is {size}" if noun else f"the length is {size}"
    return Wording(f"index {index} is out of range: {count}", _COUNTING)


@_rewords(IndexError, "(list|string) (assignment )?index")
def _list_index(found: re.Match[str], failure: Failure) -> Wording:
    # Python does not say which index it was, but for `xs[i]` the frame still holds both.
    match _plain_operands(failure.origin) if failure.origin else []:
        case [*_, list() | str() as items, int(index)]:
            return Wording(f"index {index} is out of range: the length is {len(items)}", _COUNTING)
    return Wording(f"the index is out of range for this {found[1]}", _COUNTING)


@_rewords(ValueError, rf"operands could not be broadcast together with shapes {_SHAPE} {_SHAPE}")
@_rewords(ValueError, rf"shapes {_SHAPE} and {_SHAPE} not aligned")
@_rewords(ValueError, rf"non-broadcastable output operand with shape {_SHAPE}.* shape {_SHAPE}")
def _shapes(found: re.Match[str], failure: Failure) -> Wording:
    return Wording(f"the shapes differ: {_shape(found[1])} and {_shape(found[2])}")


@_rewords(ValueError, rf"could not broadcast input array from shape {_SHAPE} into shape {_SHAPE}")
def _assigned_shape(found: re.Match[str], failure: Failure) -> Wording:
    return Wording(f"the shapes differ: {_shape(found[2])} and {_shape(found[1])}")


@_rewords(OSError, r"\[Errno \d+\] (.*)")
def _system(found: re.Match[str], failure: Failure) -> Wording:
    return Wording(found[1][:1].lower() + found[1][1:])


_says(ZeroDivisionError, ".*negative (or complex )?power", "zero cannot have a negative power")
_says(ZeroDivisionError, "(float|complex|integer|division by)", "division by zero")
_says(
    RecursionError,
    "",
    "the recursion is too deep",
    "check that it has a case that ends it; a loop can repeat without limit",
)
_says(MemoryError, r"Unable to allocate (.*?) for", r"there is not enough memory: this needs \1")
_says(MemoryError, "", "there is not enough memory")
_says(ValueError, "array is too big|Maximum allowed", "there is not enough memory for this array")
_says(
    OverflowError,
    ".*(index-sized|repeated string|C (long|ssize_t|int)|too many digits)",
    "this index, size or power is too large",
)
_says(OverflowError, "cannot convert float infinity", "inf cannot become an `int`")
_says(ValueError, "cannot convert float NaN", "nan cannot become an `int`")
_says(
    OverflowError,
    r"math range|\(\d+, |int too large|integer division result|Numerical result|Result too large",
    "this number is too large for a float",
    "the largest float is about 1.8e308",
)
_says(IndexError, "cannot fit|only integers", "the index is out of range", _COUNTING)
_says(ValueError, r"zero-size array|attempt to get \w+ of an empty", "the array is empty")
_says(ValueError, r"(min|max)\(\).* empty", "the list is empty")
_says(ValueError, "negative dimensions|Number of samples", "a size cannot be negative")
_says(
    ValueError,
    r"matmul.*size (\d+) is different from (\d+)",
    r"these shapes cannot be multiplied: the inner lengths are \2 and \1",
)
_says(ValueError, "setting an array element|all the input array", "the parts differ in length")
_says(ValueError, "Singular matrix", "the matrix is singular")
_says(ValueError, "Last 2 dimensions of the array must be square", "the matrix is not square")
_says(
    ValueError, "(SVD|Eigenvalues) did not conv|Array must not contain", "the matrix has inf or nan"
)
_says(
    TypeError,
    r"Cannot convert from '(.*?)'.* to '(.*?)'",
    r"a value in \1 cannot be converted to \2",
)
_says(
    NameError,
    r"cannot access \w+ variable '(\w+)'|name '(\w+)' is not defined",
    r"`\1\2` is used before it has a value",
)
