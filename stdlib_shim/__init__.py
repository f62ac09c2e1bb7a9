"""What generated programs import. Saved programs rely on these names, so none is ever removed."""

# Each module is imported on first use, so a program loads only the libraries that it needs.
EXPORTS = {
    "assertions": "assert_close assert_true",
    "console": "is_number parse_bool parse_float parse_int read_line",
    "elementary": "acos asin atan atan2 cbrt cos cosh exp hypot log log10 log2 power sin sinh "
    "sqrt tan tanh as_float as_int ceil floor maximum minimum",
    "linalg": "cross eigenvalues eigenvectors inv lstsq matrix_power solve",
    "mixed": "Mixed",
    "odes": "ode",
    "plots": "bar histogram plot scatter",
    "printing": "PrintedUnit in_printed_unit show show_in show_list show_literal show_mixed "
    "show_solid",
    "quadrature": "integrate",
    "quantities": "convert convert_each convert_scalar declare_unit magnitude unit_of with_unit",
    "recursion": "allow_deep_recursion",
    "rounding": "ceil_to compare floor_to nearest quotient remainder round_to sign snap",
    "sampled": "interp polyfit trapezoid",
    "scenes": "scene",
    "slopes": "derivative",
    "solids": "Cone Cuboid Cylinder Pyramid Solid Sphere Tetrahedron",
    "solvers": "minimize root",
    "tables": "read_column write_csv",
    "unit_text": "parse_quantity",
    "values": "Cell copy_value equal not_empty or_else same_shape shaped_like with_shape",
}
_HOMES = {name: module for module, names in EXPORTS.items() for name in names.split()}
__all__ = sorted(_HOMES)


def __getattr__(name: str) -> object:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    value = globals()[name] = getattr(
        __import__(f"{__name__}.{_HOMES[name]}", fromlist=[name]), name
    )
    return value
