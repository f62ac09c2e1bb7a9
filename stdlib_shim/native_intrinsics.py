"""The few guards whose compiled versions cannot be written in Python."""

from collections.abc import Callable
from typing import Any

from stdlib_shim.extras import require
from stdlib_shim.native_guards import allow_interrupt, fused, library_cbrt, library_pow

_PASSES_BETWEEN_CHECKS = 256


def _toolkit() -> tuple[Any, Any, Any, Any]:
    """The `intrinsic` decorator, Numba's types, its code generation helpers, and LLVM's IR."""
    extending, types, helpers = (
        require(f"numba.{name}", "--jit") for name in ("extending", "core.types", "core.cgutils")
    )
    return extending.intrinsic, types, helpers, helpers.ir


def constant_intrinsic(value: bool) -> Any:
    intrinsic, types, _, _ = _toolkit()

    def constant(_: Any) -> Any:
        return types.boolean(), lambda context, *_: context.get_constant(types.boolean, value)

    return intrinsic(constant)


def _call_on_floats(name: str, count: int) -> tuple[Any, Any]:
    _, types, helpers, ir = _toolkit()

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        type_ = ir.FunctionType(ir.DoubleType(), [ir.DoubleType()] * count)
        function = helpers.get_or_insert_function(builder.module, type_, name)
        if not name.startswith("llvm."):
            function.attributes.add("nobuiltin")
            function.attributes.add("readnone")
        return builder.call(function, arguments)

    return types.float64(*[types.float64] * count), generate


def _fused_intrinsic() -> Any:
    return _toolkit()[0](lambda _, a, b, c: _call_on_floats("llvm.fma.f64", 3))


def _pow_intrinsic() -> Any:
    return _toolkit()[0](lambda _, x, y: _call_on_floats("pow", 2))


def _cbrt_intrinsic() -> Any:
    return _toolkit()[0](lambda _, x: _call_on_floats("cbrt", 1))


def _interrupt_intrinsic() -> Any:
    """Every so often, run Python's signal handlers, and pass on what they raise."""
    intrinsic, types, helpers, ir = _toolkit()
    word = ir.IntType(32)

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        counter = helpers.add_global_variable(builder.module, word, "passes")
        counter.linkage, counter.initializer = "internal", word(0)
        passes = builder.add(builder.load(counter), word(1))
        builder.store(passes, counter)
        is_due = helpers.is_null(builder, builder.urem(passes, word(_PASSES_BETWEEN_CHECKS)))
        with builder.if_then(is_due, likely=False):
            check = helpers.get_or_insert_function(
                builder.module, ir.FunctionType(word, []), "PyErr_CheckSignals"
            )
            has_raised = helpers.is_not_null(builder, builder.call(check, []))
            with builder.if_then(has_raised, likely=False):
                context.call_conv.return_exc(builder)
        return context.get_dummy_value()

    return intrinsic(lambda _: (types.none(), generate))


INTRINSICS: dict[Any, Callable[[], Any]] = {
    allow_interrupt: _interrupt_intrinsic,
    fused: _fused_intrinsic,
    library_cbrt: _cbrt_intrinsic,
    library_pow: _pow_intrinsic,
}
