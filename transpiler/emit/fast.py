"""The fast form: bare floats and arrays, with conversions folded into constants."""

import ast
from dataclasses import replace
from fractions import Fraction

from stdlib_shim.rounding import ROUNDING_TOLERANCE
from transpiler.checker import build, typed
from transpiler.checker.types import Array, Mixed, Type, unit_of
from transpiler.emit.context import Form
from transpiler.emit.python import BINARY, LOAD
from transpiler.units.algebra import Conversion, Unit, conversion

_DEGREES = {"deg", "degree", "degrees"}


class FastForm(Form):
    def attach(self, node: typed.Attach) -> ast.expr:
        return self.emitter.expression(node.value)

    def magnitude(self, value: typed.Expression) -> ast.expr:
        return self.emitter.expression(value)

    def convert(self, node: typed.Convert) -> ast.expr:
        value = node.value
        if isinstance(node.type, Mixed) or isinstance(value.type, Mixed):
            return self._convert_entries(node)
        change = conversion(unit_of(value.type), unit_of(node.type))
        while isinstance(value, typed.Convert) and not isinstance(value.value.type, Mixed):
            first = conversion(unit_of(value.value.type), unit_of(value.type))
            change = Conversion(first.factor * change.factor, change.apply(first.offset))
            value = value.value
        if change.is_identity:
            return self.emitter.expression(value)
        source, target = unit_of(value.type), unit_of(node.type)
        if str(source) in _DEGREES and target.scale == 1 and not isinstance(node.type, Array):
            return self.emitter.names.code("math.radians({0})", self.emitter.expression(value))
        if folded := fold_into_literal(value, change, into_products=self.emitter.is_hot):
            return self.emitter.expression(folded)
        return self.scaled(self.emitter.expression(value), change)

    def scaled(self, value: ast.expr, change: Conversion) -> ast.expr:
        factor, offset = change
        if offset and _digits(offset / factor) < _digits(offset):
            # `(x - 32) / 1.8` is exactly 0 at the freezing point.
            shifted = self.scaled(value, Conversion(Fraction(1), offset / factor))
            return self.scaled(shifted, Conversion(factor))
        if factor != 1:
            # `/ 3.6` is both shorter and more exact than `* 0.2777777777777778`.
            divides = (1 / factor).denominator == 1 or _digits(1 / factor) < _digits(factor) - 3
            number = self._number(1 / factor if divides else factor)
            value = ast.BinOp(value, BINARY["/" if divides else "*"], number)
        if offset:
            number = self.emitter.number(float(abs(offset)))
            value = ast.BinOp(value, BINARY["+" if offset > 0 else "-"], number)
        return value

    def _number(self, exact: Fraction) -> ast.expr:
        """Long runs of zeros are hard to count, so a million and more get an exponent."""
        value, digits = float(exact), _digits(exact)
        spelling = f"{value:.{digits - 1}e}".replace("e+0", "e").replace("e+", "e")
        return self.emitter.number(value, spelling if value >= 1e6 and digits < 7 else None)

    def _convert_entries(self, node: typed.Convert) -> ast.expr:
        changes = entry_conversions(node.value.type, node.type)
        if folded := _folded_entries(node.value, changes):
            return self.emitter.expression(folded)
        value = self.emitter.expression(node.value)
        if all(change == changes[0][0] for row in changes for change in row):
            return self.scaled(value, changes[0][0])
        for operator, part, neutral in ("*", 0, 1), ("+", 1, 0):
            if any(change[part] != neutral for row in changes for change in row):
                rows: list[ast.expr] = [
                    ast.List([self.emitter.number(float(change[part])) for change in row], LOAD)
                    for row in changes
                ]
                numbers = rows[0] if len(rows) == 1 else ast.List(rows, LOAD)
                value = ast.BinOp(value, BINARY[operator], numbers)
        return value

    def printed_unit(self, node: typed.PrintedUnit) -> ast.expr:
        label, factor = ast.Constant(str(node.shown)), conversion(node.unit, node.shown).factor
        return label if factor == 1 else ast.Tuple([label, ast.Constant(float(factor))], LOAD)

    def quantity_annotation(self, type_: Type) -> str:
        return "np.ndarray" if isinstance(type_, Array | Mixed) else "float"

    def special_case(self, node: typed.Expression) -> ast.expr | None:
        if isinstance(node, typed.BareFunction):
            return self.emitter.expression(node.value)
        if isinstance(node, typed.Apply) and node.code.endswith(".item()"):
            # Ten times faster on a NumPy scalar, but it would not keep a quantity's unit.
            code = f"float({node.code.removesuffix('.item()')})"
            return self.emitter.usual_expression(replace(node, code=code))
        if isinstance(node, typed.CompareRounded) and node.bound is not None:
            return self._compare_with_constant(node, node.bound)
        return None

    def _compare_with_constant(
        self, node: typed.CompareRounded, bound: Fraction
    ) -> ast.expr | None:
        """`compare` without the call: moving the bound by the tolerance is folded by Python."""
        if node.operator in ("==", "!=") or not self.emitter.is_hot:
            return None
        moves_up = node.operator in ("<=", ">")
        sign = "+" if moves_up == (bound > 0) else "-"
        operands = map(self.emitter.expression, (node.left, node.right))
        code = f"{{0}} {node.operator} {{1}} * (1 {sign} {ROUNDING_TOLERANCE})"
        return self.emitter.names.code(code, *operands)

    def unit_comment(self, type_: Type) -> list[ast.stmt]:
        return self.emitter.unit_comment(type_)


def entry_conversions(source: Type, target: Type) -> list[list[Conversion]]:
    """How each entry changes, between array types of which at least one is mixed."""
    layout = source if isinstance(source, Mixed) else target
    assert isinstance(layout, Mixed)

    def entries(type_: Type) -> list[list[Unit]]:
        if isinstance(type_, Mixed):
            return type_.entries
        return [[unit_of(type_)] * len(row) for row in layout.entries]

    # Entries of different dimensions are zeros, which the checker let pass.
    return [
        [
            conversion(a, b) if a.dimension == b.dimension else Conversion(Fraction(1))
            for a, b in zip(*rows, strict=True)
        ]
        for rows in zip(entries(source), entries(target), strict=True)
    ]


def _folded_entries(
    value: typed.Expression, changes: list[list[Conversion]]
) -> typed.Expression | None:
    """An array literal, with each entry converted by itself."""
    literal = value.value if isinstance(value, typed.Attach) else value
    if not isinstance(literal, typed.ArrayLiteral) or len(literal.rows) != len(changes):
        return None
    rows = [
        [
            entry if change.is_identity else fold_into_literal(entry, change, into_products=True)
            for entry, change in zip(*pair, strict=True)
        ]
        for pair in zip(literal.rows, changes, strict=True)
    ]
    complete = [[each for each in row if each] for row in rows]
    return replace(literal, rows=complete) if complete == rows else None


def _digits(number: Fraction) -> int:
    return len(repr(float(number)).partition("e")[0].replace(".", "").strip("0"))


def fold_literal(value: typed.Expression) -> typed.Expression | None:
    """The bare number of a literal under any conversions."""
    inner = value
    while isinstance(inner, typed.Convert | typed.Magnitude):
        inner = inner.value
    known = build.exact_value(value) if inner is not value and build.is_literal(inner) else None
    return (
        build.constant(value.span, float(known))
        if known is not None and abs(known) < 1e308
        else None
    )


def fold_into_literal(
    value: typed.Expression, change: Conversion, *, into_products: bool
) -> typed.Expression | None:
    """`value` with the conversion done on a number that is written in it."""
    inner = value.value if isinstance(value, typed.Attach) else value
    if isinstance(inner, typed.Constant):
        result = change.apply(build.exact_value(inner) or Fraction(0))
        is_in_range = not result or 1e-300 < abs(result) < 1e300
        return build.constant(value.span, float(result)) if is_in_range else None
    if isinstance(inner, typed.ArrayLiteral):
        return _folded_entries(inner, [[change] * len(row) for row in inner.rows])
    if not (into_products and isinstance(inner, typed.Arithmetic) and not change.offset):
        return None
    if inner.operator not in ("*", "/"):
        return None
    for side in "right", "left":
        factor = 1 / change.factor if (side, inner.operator) == ("right", "/") else change.factor
        if folded := fold_into_literal(
            getattr(inner, side), Conversion(factor), into_products=True
        ):
            return replace(inner, **{side: folded})  # type: ignore[arg-type]
    return None
