"""Recognises what people write by habit from mathematics or other languages, in place of UL."""

import re

from transpiler.diagnostics import Diagnostic
from transpiler.dialects.ul.units import SUPERSCRIPTS
from transpiler.source import Span
from transpiler.syntax import slips
from transpiler.syntax.errors import Failure, unexpected
from transpiler.syntax.slips import NAME

KEYWORDS = frozenset(
    {"and", "as", "break", "const", "continue", "do", "else", "false", "fn"}
    | {"for", "if", "let", "not", "null", "or", "return", "true", "while"}
)

_FOREIGN_WORDS = {
    **dict.fromkeys(["elif", "elsif", "elseif"], "else if"),
    **dict.fromkeys(["def", "fun", "func", "function"], "fn"),
    **dict.fromkeys(["var", "val", "auto"], "let"),
    **dict.fromkeys(["import", "include"], "use"),
    **{"foreach": "for", "class": "struct"},
}
_C_TYPES = {"int": "int", "float": "float", "double": "float", "bool": "bool", "string": "string"}
_UNIT_WORD = r"°?[^\W\d]\w*"
_UNIT_RUN = rf"{_UNIT_WORD}(?:[*/·]{_UNIT_WORD}|\^-?[0-9]+)*"

# The remedy for a statement that matches the first pattern up to the failure, and the second after.
_REMEDIES = [
    (r"^let +mut +$", r"\w", "leave out `mut`: any `let` variable can be assigned"),
    (r"^print +$", r'["\w]', "put the arguments in parentheses: `print(…)`"),
    (r"^for *$", r"\(", "write `for x in xs { … }` or `for i in 0..n { … }`"),
    (r"^(?:if|while|for|fn)\b.*", r"(?::\s*$|then\b|do\b)", "put the body between `{` and `}`"),
    (r"^(?:if|while)\b[^{]*$", r"(?:return|break|continue|print)\b", "put the body in `{ }`"),
    (r"^fn\b.*\) *$", r":", "write `->` before the type of the result"),
    (r"\) *$", r"=>", "write a function as `fn(x) = …`"),
    (r"\w *$", r"(?:=>|->)", "write a function as `fn(x) = …`"),
    (r"\blambda +$", r"\w", "write a function as `fn(x) = …`"),
    (r"^\w+ *$", r":=?", "to declare a variable, start with `let`"),
    (r"^use +$", r'"', "write the name of the module without quotes and without `.ul`"),
    (r"^use +\w+$", r"\.ul", "write the name of the module without `.ul`"),
    (r"(?<!\{)\{ *$", r'[}:][^"]*"', "put an expression between the braces, or write `{{`"),
    (r"", r"(?:[%^@]|\*\*)=", "only `+=`, `-=`, `*=` and `/=` assign; write it out with `=`"),
    (r"[0-9] *% *$", r"(?:[,)\]]|$)", "`%` is the remainder; for a percentage write `percent`"),
    (r"[=!]=$", r"=", "write `==` or `!=`"),
    (r"<$", r">", "write `!=`"),
    (r"(?:=|\() *if .*\{ *$", r"(?:let|const)\b", "each branch of this `if` is one expression"),
    (r"[^\s=] +$", r"(?:let|const)\b", "start a new line, or put `;` between the statements"),
    (r"", r"&", "write `and` or `&&`"),
    (r"", r"\|", "write `or` or `||`; for an absolute value, `abs(x)`"),
    (r"", r"\?.*:", "write `if condition { a } else { b }`"),
    (r"", r"√", "write `sqrt(x)`"),
    (r"", r"\\ *$", "a line goes on by itself after an operator and inside parentheses"),
    (r"[\w)\]]$", r"'", "for a transpose, write `transpose(m)`; a name cannot have `'` in it"),
    (r"\.$", r"[*/^]", "leave out the `.`: operators already work element by element"),
]


def explain(failure: Failure) -> Diagnostic:
    return slips.explain(failure, _SLIPS)


def _foreign_word(failure: Failure) -> Diagnostic | None:
    word = re.search(r"\} *$", failure.before) and re.match(r"el(?:if|sif|seif)\b", failure.after)
    start = failure.offset if word else failure.start
    word = word or re.match(r"\w+(?= +[\w!(-])|el(?:if|sif|seif)\b", failure.head)
    if not word or word[0] not in _FOREIGN_WORDS:
        return None
    ours = _FOREIGN_WORDS[word[0]]
    if ours != "else if" and failure.before.strip() != word[0]:
        return None
    span = Span(failure.source, start, start + len(word[0]))
    message = f"`{word[0]}` is not a keyword of UL"
    return Diagnostic("foreign-keyword", message, span, remedy=f"write `{ours}`")


def _type_first(failure: Failure) -> Diagnostic | None:
    words = re.fullmatch(r"(?:(let|const) +)?(\w+) +", failure.before)
    if not words or words[2] not in _C_TYPES or not failure.found.isidentifier():
        return None
    name, kind = failure.found, _C_TYPES[words[2]]
    is_function = re.match(r"\w+ *\(", failure.after)
    form = f"fn {name}(…) -> {kind}" if is_function else f"{words[1] or 'let'} {name}: {kind}"
    message = "a type goes after the name"
    return Diagnostic("syntax", message, failure.span, remedy=f"write `{form}`")


def _keyword_as_name(failure: Failure) -> Diagnostic | None:
    if failure.found in KEYWORDS and "name" in failure.rules:
        is_operand = "operand" in failure.rules or "type" in failure.rules
        if is_operand and not re.match(r"\w+ *=(?!=)", failure.after):
            return None
        span = failure.span
    elif failure.found == "=" and failure.before.strip() in KEYWORDS - {"let", "const"}:
        span = Span(failure.source, failure.start, failure.start + len(failure.before.strip()))
    else:
        return None
    message = f"`{span.text}` is a keyword, and cannot be a name"
    remedy = f"choose another name, such as `{span.text}_`"
    return Diagnostic("keyword-as-name", message, span, remedy=remedy)


def _superscript(failure: Failure) -> Diagnostic | None:
    power = re.match(r"[⁻⁺]?[⁰¹²³⁴⁵⁶⁷⁸⁹]+", failure.after)
    if power is None:
        return None
    base = re.search(r"[\w.]*$", failure.before)
    remedy = f"write `{base[0] if base else ''}^{power[0].translate(SUPERSCRIPTS)}`"
    message = "only a unit can have a superscript power"
    return Diagnostic("superscript", message, failure.around(0, power.end()), remedy=remedy)


def _unit_without_brackets(failure: Failure) -> Diagnostic | None:
    """A unit in place of a type, as in `let v: m/s` or `x as °C`."""
    lead = re.search(rf"(?:{NAME} *:|->|\bas) *(\w*)$", failure.before)
    if lead is None or lead[1] in _C_TYPES or (lead[1] and failure.found not in "*/^·²³"):
        return None
    start = failure.offset - len(lead[1])
    unit = re.match(
        r"(?:1/|°|[^\W\d])(?:[\w*/^·°]|-(?=\d)|\([\w*/^·°-]+\))*", lead[1] + failure.after
    )
    if unit is None or unit[0] in KEYWORDS:
        return None
    span = Span(failure.source, start, start + unit.end())
    message = "a unit needs brackets here"
    return Diagnostic("unit-brackets", message, span, remedy=f"write `[{unit[0]}]`")


def _space_in_unit(failure: Failure) -> Diagnostic | None:
    """`5 N m` or `[N m]`."""
    lead = (
        r"(?:(?:(?<![\w.])[0-9][0-9._]*(?:e-?[0-9]+)?|\]) *|(?:[:>0-9] *|as +|vector|matrix)\[ *)"
    )
    first = re.search(rf"{lead}({_UNIT_RUN}) +$", failure.before)
    second = re.match(rf"{_UNIT_RUN}(?: +(?!as\b){_UNIT_RUN})*(?![\w(])", failure.after)
    if not (first and second) or KEYWORDS & {first[1], failure.found}:
        return None
    span = failure.around(len(failure.before) - first.start(1), second.end())
    others = "*".join(second[0].split())
    top, slash, bottom = first[1].rpartition("/")
    joined = f"{top}/({bottom}*{others})" if slash else f"{first[1]}*{others}"
    remedy = f"write `{joined}`"
    if "`]`" not in failure.expected:
        remedy += f", or `{first[1]} * {failure.found}` if `{failure.found}` is a variable"
    return Diagnostic("space-in-unit", "the names in a unit are joined by `*`", span, remedy=remedy)


def _missing_operator(failure: Failure) -> Diagnostic | None:
    """`x y`, `2 sin(x)` or `(a + b) c`."""
    left = re.search(r"(?:[\w.]+|[)\]])(?= *$)", failure.before)
    right = re.match(r"[\w.]*\w", failure.after)
    if not (left and right and "infix" in failure.rules) or KEYWORDS & {left[0], right[0]}:
        return None
    if "`{`" in failure.expected and re.match(
        r"[\w.]+ *(?:[-+*/]?=(?!=)|\(.*\) *$)", failure.after
    ):
        return unexpected(failure, "put the body between `{` and `}`")
    if right[0].startswith("."):
        return None
    if left[0][0].isdigit() and right[0][0].isdigit():
        remedy = f"write `{left[0]}_{right[0]}` for one number, or put an operator between them"
        if "`,`" in failure.expected:
            remedy = "put `,` between elements, and `;` between the rows of a matrix"
        if re.match(r"1/[^\W\d]", failure.after):
            remedy = "a unit that starts with 1 goes in brackets, as in `3 [1/K]`"
    elif right[0] == "in":
        remedy = "`in` belongs to `for`; to convert a unit, write `as [unit]`"
    else:
        remedy = f"to multiply, write `{left[0]} * {right[0]}`"
        if "`,`" in failure.expected:
            remedy += "; to separate them, write `,`"
    message = f"an operator is missing between `{left[0]}` and `{right[0]}`"
    return Diagnostic("missing-operator", message, failure.around(0, right.end()), remedy=remedy)


def _missing_else(failure: Failure) -> Diagnostic | None:
    if failure.expected != ("`else`",):
        return None
    return unexpected(failure, "an `if` that gives a value needs an `else`")


def _known_remedy(failure: Failure) -> Diagnostic | None:
    for before, after, remedy in _REMEDIES:
        if re.match(after, failure.after) and re.search(before, failure.before):
            return unexpected(failure, remedy)
    return None


_SLIPS = (
    _foreign_word,
    _type_first,
    _keyword_as_name,
    slips.leading_operator,
    slips.stray_else,
    slips.decimal_comma,
    slips.increment,
    _unit_without_brackets,
    slips.typographic_sign,
    _superscript,
    _known_remedy,
    slips.single_equals,
    _space_in_unit,
    _missing_operator,
    _missing_else,
)
