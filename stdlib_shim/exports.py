"""The fast form's face to Python: quantities outside, bare numbers inside."""

import functools
from typing import Any

from stdlib_shim.export_descriptions import DescriptionReader
from stdlib_shim.export_globals import Relocation
from stdlib_shim.export_units import Crossing


def export(namespace: dict[str, Any], mixed_class: Any = None, /, **descriptions: str) -> None:
    """Have a module's functions and variables take and give quantities.

    The real functions move to a private copy of `namespace`, where they call each other directly.
    """
    _ExportedModule(namespace, DescriptionReader(descriptions, mixed_class))


def to_python(value: Any, description: str) -> Any:
    """A value of the fast form as Python should see it, given the compiler's `describe_type`."""
    from stdlib_shim.mixed import Mixed

    *definitions, own = description.split("; ")
    descriptions = dict(each.split(": ", 1) for each in definitions) | {"": own}
    reader = DescriptionReader(descriptions, Mixed)
    if isinstance(value, type):
        return reader.structs[own].twin(value) if own in reader.structs else value
    return reader.types[""].outward(value, Crossing())


class _ExportedModule:
    """Keeps the two namespaces in step: Python may assign a variable, and so may a function."""

    def __init__(self, public: dict[str, Any], reader: DescriptionReader) -> None:
        self._public, self._reader = public, reader
        self._private: dict[str, Any] = {"__builtins__": public["__builtins__"]}
        relocation = Relocation(public, self._private)
        for name, value in public.items():
            # In a standalone file, the other functions are helpers.
            self._private[name] = relocation.moved(value) if name in reader.types else value
            text_method = vars(value).get("__str__") if isinstance(value, type) else None
            if getattr(text_method, "__globals__", None) is public:
                value.__str__ = relocation.moved(text_method)
        # Each name's private and public value when they were last made to agree.
        self._agreed: dict[str, tuple[Any, Any]] = {}
        self._publish()
        public |= reader.units

    def _publish(self) -> None:
        for name, bare in list(self._private.items()):
            known = self._agreed.get(name)
            if known is None or known[0] is not bare or name in self._reader.changing:
                shown = self._public[name] = self._shown(name, bare)
                self._agreed[name] = bare, shown

    def _shown(self, name: str, bare: Any) -> Any:
        if name in self._reader.structs:
            return self._reader.structs[name].twin(bare)
        type_ = self._reader.types.get(name)
        shown = type_.outward(bare, Crossing()) if type_ else bare
        return self._kept_in_step(shown) if type_ and callable(shown) else shown

    def _adopt(self) -> None:
        for name in self._agreed.keys() | self._reader.types.keys():
            known, shown = self._agreed.get(name), self._public.get(name)
            if name in self._public and (known is None or known[1] is not shown):
                type_ = self._reader.types.get(name)
                try:
                    bare = self._private[name] = type_.inward(shown, Crossing()) if type_ else shown
                except (TypeError, ValueError) as error:
                    error.add_note(f"in the value that was assigned to `{name}`")
                    raise
                self._agreed[name] = bare, shown

    def _kept_in_step(self, function: Any) -> Any:
        @functools.wraps(function)
        def exported(*arguments: Any, **keywords: Any) -> Any:
            self._adopt()
            try:
                return function(*arguments, **keywords)
            finally:
                self._publish()

        return exported
