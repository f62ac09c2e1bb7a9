"""What valid UL parses to."""

from fractions import Fraction

import pytest

from transpiler.dialects.ul.lowering import parse, parse_expression
from transpiler.source import Source
from transpiler.syntax import tree


def expression(text):
    value, diagnostics = parse_expression(Source(text))
    assert [d.message for d in diagnostics] == []
    return value


def statements(text):
    module, diagnostics = parse(Source(text))
    assert [d.message for d in diagnostics] == []
    return module.body


def show(node):
    """An expression with all its parentheses, and each unit in ‹ ›."""
    match node:
        case None:
            return ""
        case tree.Number():
            return node.text
        case tree.Name():
            return node.name
        case tree.Constant():
            return repr(node.value)
        case tree.WithUnit():
            return f"{show(node.value)}‹{node.unit.text}›"
        case tree.Unary():
            return f"({node.operator} {show(node.operand)})"
        case tree.Binary():
            return f"({show(node.left)} {node.operator} {show(node.right)})"
        case tree.Comparison():
            links = zip(node.operators, node.operands[1:], strict=True)
            return f"({show(node.operands[0])}{''.join(f' {o} {show(x)}' for o, x in links)})"
        case tree.Cast():
            return f"({show(node.value)} as {node.type.span.text})"
        case tree.Argument():
            return (f"{node.name}=" if node.name else "") + show(node.value)
        case tree.Slice():
            return f"{show(node.start)}:{show(node.stop)}"
    return f"{type(node).__name__}({', '.join(map(show, tree.children(node)))})"


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("a || b && not c == d", "(a or (b and (not (c == d))))"),
        ("!a == b", "((not a) == b)"),
        ("-2^2", "(- (2 ^ 2))"),
        ("2**3^-x*4", "((2 ^ (3 ^ (- x))) * 4)"),
        ("a - b - c mod 2 div 3", "((a - b) - ((c % 2) div 3))"),
        ("a < b <= c", "(a < b <= c)"),
        ("(a < b) == c", "((a < b) == c)"),
        ("0..n + 1", "(0 .. (n + 1))"),
        ("a ?: b ?: c", "(a ?: (b ?: c))"),
        ("a / b as [km/h] > y", "(((a / b) as [km/h]) > y)"),
        ("a as [kN] ?: b", "((a as [kN]) ?: b)"),
        ("a as int < b", "((a as int) < b)"),
        ("a as Body", "(a as Body)"),
        ("a +\n  b", "(a + b)"),
        ("(a\n - b)", "(a - b)"),
        ("5km", "5‹km›"),
        ("5eV", "5‹eV›"),
        ("9.81: [m*s^-2]", "9.81‹m*s^-2›"),
        ("9.81 [m / s^2]", "9.81‹m/s^2›"),
        ("3 [1/s]", "3‹1/s›"),
        ("12 in", "12‹in›"),
        ("7 mod 2", "(7 % 2)"),
        ("-40 °C", "(- 40‹°C›)"),
        ("600 mg / 24 h", "(600‹mg› / 24‹h›)"),
        ("10 m / t", "(10‹m› / t)"),
        ("10 m/2", "(10‹m› / 2)"),
        ("2 m**2", "2‹m^2›"),
        ("2 m^n", "(2‹m› ^ n)"),
        ("10 m/sqrt(x)", "(10‹m› / Call(sqrt, x))"),
        ("10 m/v[0]", "(10‹m› / Index(v, 0))"),
        ("10 m/b.mass", "(10‹m› / Field(b, mass))"),
        ("10 m/(2*t)", "(10‹m› / (2 * t))"),
        ("[1, 2] [N / m]", "ArrayLiteral(1, 2)‹N/m›"),
        ("[1, 2][0]", "Index(ArrayLiteral(1, 2), 0)"),
        ("v[1:3, :, -1:,]", "Index(v, 1:3, :, (- 1):)"),
        ("f(1,5, b = a == c,)", "Call(f, 1, 5, b=(a == c))"),
        ("builtin.sum(v)", "Call(BuiltinName(), v)"),
        ("if a { 1 }\nelse if b { 2 } else { 3 }", "Conditional(a, 1, Conditional(b, 2, 3))"),
        ("fn(x) = x + 1", "Lambda(Parameter(x), Return((x + 1)))"),
        (
            "f(fn() {\n a\n b\n},\n 1)",
            "Call(f, Lambda(ExpressionStatement(a), ExpressionStatement(b)), 1)",
        ),
        ("007 + 1. + .5 + 1_000 + 01.5E3", "((((7 + 1.0) + 0.5) + 1_000) + 1.5e3)"),
        ("1\u00a0m\u2009−\u202f2 s^−1", "(1‹m› - 2‹s^-1›)"),
        ('"−\u00a0 // # {{a}} \\"\\n"', repr('−\u00a0 // # {a} "\n')),
        ("\u00b5 * \u2126", "(\u03bc * \u03a9)"),
        ("1 \u03bcm/\u2126", "1‹\u00b5m/\u03a9›"),
        (
            "unit + struct + use + extern + fun + in",
            "(((((unit + struct) + use) + extern) + fun) + in)",
        ),
    ],
)
def test_expression(text, expected):
    assert show(expression(text)) == expected


@pytest.mark.parametrize(
    ("unit", "factors"),
    [
        ("J/(kg*K)", {"J": 1, "kg": -1, "K": -1}),
        ("N·m/s²", {"N": 1, "m": 1, "s": -2}),
        ("s⁻¹", {"s": -1}),
        ("m^(1/2)", {"m": Fraction(1, 2)}),
        ("m^0.1", {"m": Fraction(1, 10)}),
        ("W/(m/K^2)^3", {"W": 1, "m": -3, "K": 6}),
    ],
)
def test_unit_factors(unit, factors):
    for text in (f"1 {unit}", f"1 [{unit}]"):
        found = expression(text).unit
        assert {f.name: f.exponent for f in found.factors} == factors
        assert all(f.span.text == f.name for f in found.factors)
        assert found.bracketed == text.endswith("]")


def test_spans_cover_the_parentheses_of_operands():
    product = expression("-(a + b) * (f)(c)")
    assert [n.span.text for n in (product, product.left, product.left.operand, product.right)] == [
        "-(a + b) * (f)(c)",
        "-(a + b)",
        "a + b",
        "(f)(c)",
    ]


def test_fields_of_a_string_keep_their_places():
    text, first, second = expression('"\\t{v[1:2]:#>8.2f}{f("<{x ?: 5: [m]}>")}"').parts
    assert (text, first.value.span.text, first.spec) == ("\t", "v[1:2]", "#>8.2f")
    assert second.value.arguments[0].value.parts[1].value.span.text == "x ?: 5: [m]"


@pytest.mark.parametrize(
    ("text", "kind"),
    [
        ("[]", tree.QuantityType),
        ("vector", tree.NamedType),
        ("vector[m, m/s]", tree.ArrayType),
        ("matrix[1/m, s -> m, 1]", tree.ArrayType),
        ("list<list<[m]>>", tree.NamedType),
        ("Body?", tree.OptionalType),
        ("fn([m], int) -> [s]", tree.FunctionType),
    ],
)
def test_type(text, kind):
    [declaration] = statements(f"let x: {text}= y")
    assert (type(declaration.type), declaration.type.span.text) == (kind, text)


def test_every_kind_of_statement():
    body = statements(
        """use pipes; unit crate; unit P: [kg/s]; unit cup = 250 mL
        extern "math" fn gamma(x: float) -> float
        struct Pipe { bore: [mm],
            length: [m] = 1 m
        }
        fn pick<U, V>(a: [U], b = 2,) = if a > 0 { a } else { -a }
        const n = 3
        unit -= 1
        for x in 0..12 in { continue }
        while true { break }
        do { return }
        while false
        if a { }
        else if b { } else { }
        { }"""
    )
    assert " ".join(type(s).__name__ for s in body) == (
        "Use UnitDeclaration UnitDeclaration UnitDeclaration Extern Struct Function Let Assign "
        "For While DoWhile If Block"
    )
    assert (body[2].alias.text, show(body[3].value)) == ("kg/s", "250‹mL›")
    assert [field.name.name for field in body[5].members] == ["bore", "length"]
    assert [name.name for name in body[6].unit_variables] == ["U", "V"]
    assert (body[7].constant, body[8].operator) == (True, "-")
    assert (len(body[12].branches), body[12].otherwise) == (2, [])


def outline(body):
    return [(s.text, s.trailing) if isinstance(s, tree.Comment) else type(s).__name__ for s in body]


def test_no_comment_is_lost():
    body = statements(
        "/* a\n * b\n */\nf(1, # inside\n 2) // after\n"
        "fn g(/* header */) { // first\n return // last\n}\n"
        "struct S {\n x: int, // field\n // end\n}"
    )
    assert outline(body) == [
        ("a\nb", False),
        ("inside", False),
        "ExpressionStatement",
        ("after", True),
        ("header", False),
        "Function",
        "Struct",
    ]
    assert outline(body[5].body) == [("first", False), "Return", ("last", True)]
    assert outline(body[6].members) == ["Parameter", ("field", True), ("end", False)]


@pytest.mark.parametrize("text", ["", "\n", " ;; \n"])
def test_empty_program(text):
    assert statements(text) == []
