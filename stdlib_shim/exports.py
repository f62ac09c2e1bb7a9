"""The fast form's face to Python: quantities outside, bare numbers inside."""

from typing import Any

from stdlib_shim.export_descriptions import DescriptionReader
from stdlib_shim.export_module import ExportedModule
from stdlib_shim.export_units import Crossing


def export(namespace: dict[str, Any], mixed_class: Any = None, /, **descriptions: str) -> None:
    """Have a module's functions and variables take and give quantities.

    The real functions move to a private copy of `namespace`, where they call each other directly.
    """
    reader = DescriptionReader(descriptions, mixed_class)

    def inward(name: str, value: Any) -> Any:
        return reader.types[name].inward(value, Crossing()) if name in reader.types else value

    def outward(name: str, value: Any) -> Any:
        if name in reader.structs:
            return reader.structs[name].twin(value)
        return reader.types[name].outward(value, Crossing()) if name in reader.types else value

    ExportedModule(namespace, reader.types, reader.changing, inward, outward).publish()
    namespace |= reader.units
