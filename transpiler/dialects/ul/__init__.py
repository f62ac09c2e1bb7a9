"""UL itself."""

from transpiler.dialects.dialect import STATEMENT_START, Dialect, count

_DECLARATION = (
    r"(?:fn +\w+ *[(<]|let +\w+ *:|const +\w+ *[:=]|struct +\w+\s*\{|use +\w+ *$"
    r'|extern +"|unit +\w+ *(?:[:=]|$))'
)
# The other languages put a condition in parentheses.
_BARE_CONDITION = r"\b(?:(?:if|while) +[\w!-]|for +\w+ +in\b)"
# The word after the number is no keyword of any language, and does not start a statement.
_QUANTITY = (
    r"(?<![\w.])[0-9][0-9_.]*+(?:[eE][-+]?[0-9]+)?+ *+"
    r"(?!(?:and|or|as|mod|div|else|let|var|const|ret|return|if|while|do|break|continue)\b)"
    r"(?:[^\W\d]\w*+(?![(.]| *=(?!=))|°|\[ *[^\W\d])"
)
_OTHER = r'\bas *\[|[-+*/]=|\.\.|@|"\{\}"'

DIALECT = Dialect(
    "ul",
    lambda code: count(
        f"{STATEMENT_START}{_DECLARATION}|{_BARE_CONDITION}|{_QUANTITY}|{_OTHER}", code
    ),
)
