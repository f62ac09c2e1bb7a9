"""The types of fml's values, and the table that its built-ins are entered in."""

from dataclasses import dataclass

from transpiler.checker import build, typed
from transpiler.checker.context import Refusal
from transpiler.checker.types import DYNAMIC, STRING, Primitive, Type
from transpiler.dialects.dynamic.operations import NUMBER, NUMBERS, Operations

LIBRARY = Operations()


@dataclass(frozen=True)
class Matrix(Primitive):
    """Where its shape is known, NumPy's own operators need no check. None is any length."""

    name: str = "matrix"
    python: str = "np.ndarray"
    mutable: bool = True
    rows: int | None = None
    columns: int | None = None

    @property
    def size(self) -> int | None:
        return None if self.rows is None or self.columns is None else self.rows * self.columns


def widen(a: Type, b: Type) -> Type:
    if isinstance(a, Matrix) and isinstance(b, Matrix):
        return Matrix(
            rows=a.rows if a.rows == b.rows else None,
            columns=a.columns if a.columns == b.columns else None,
        )
    return NUMBER if a in NUMBERS and b in NUMBERS else DYNAMIC


def differ(a: int | None, b: int | None) -> bool:
    """Whether two lengths are known not to be the same."""
    return None not in (a, b) and a != b


def kind(type_: Type) -> str:
    if isinstance(type_, Matrix):
        return "a matrix" if type_.size is None else f"a {type_.rows}×{type_.columns} matrix"
    return "a string" if type_ == STRING else "a value" if type_ == DYNAMIC else "a scalar"


def unexpected(wanted: str, value: typed.Expression) -> Refusal:
    return Refusal("type-mismatch", f"expected {wanted}, found {kind(value.type)}", value.span)


def helper(name: str, type_: Type, *arguments: typed.Expression) -> typed.Apply:
    return build.apply(f"shim_fml.{name}({{rest}})", type_, *arguments)


def scalar(value: typed.Expression) -> typed.Expression:
    if value.type == DYNAMIC:
        return helper("as_scalar", NUMBER, value)
    if value.type not in NUMBERS:
        raise unexpected("a scalar", value)
    return value


def matrix(value: typed.Expression) -> tuple[typed.Expression, Matrix]:
    if value.type == DYNAMIC:
        value = helper("as_matrix", Matrix(), value)
        value.shares_arguments = value.gives_argument = True
    if not isinstance(value.type, Matrix):
        raise unexpected("a matrix", value)
    return value, value.type


def numeric(value: typed.Expression) -> typed.Expression:
    if value.type == STRING:
        raise unexpected("a scalar or a matrix", value)
    if value.type == DYNAMIC:
        value = helper("as_numeric", DYNAMIC, value)
        value.shares_arguments = True
    return value


def sequence(value: typed.Expression) -> typed.Expression:
    if value.type in NUMBERS:
        raise unexpected("a matrix or a string", value)
    return value
