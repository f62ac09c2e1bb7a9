"""Mathematical constants, and physical ones with the values that Pint has."""

from functools import partial

from transpiler.checker import build, typed
from transpiler.checker.builtins import BuiltinCall
from transpiler.checker.types import FLOAT, Scalar
from transpiler.library.table import LIBRARY
from transpiler.units.algebra import Unit, conversion
from transpiler.units.catalog import known_unit

define = partial(LIBRARY.define, group="Constants")

_PHYSICAL = {
    "speed_of_light": "m s^-1",
    "standard_gravity": "m s^-2",
    "standard_atmosphere": "Pa",
    "gravitational_constant": "m^3 kg^-1 s^-2",
    "newtonian_constant_of_gravitation": "m^3 kg^-1 s^-2",
    "planck_constant": "J s",
    "dirac_constant": "J s",
    "hbar": "J s",
    "boltzmann_constant": "J K^-1",
    "avogadro_constant": "mol^-1",
    "avogadro_number": "",
    "elementary_charge": "C",
    "molar_gas_constant": "J mol^-1 K^-1",
    "faraday_constant": "C mol^-1",
    "stefan_boltzmann_constant": "W m^-2 K^-4",
    "wien_wavelength_displacement_law_constant": "m K",
    "wien_frequency_displacement_law_constant": "Hz K^-1",
    "first_radiation_constant": "W m^2",
    "second_radiation_constant": "m K",
    "vacuum_permittivity": "F m^-1",
    "electric_constant": "F m^-1",
    "vacuum_permeability": "H m^-1",
    "magnetic_constant": "H m^-1",
    "impedance_of_free_space": "ohm",
    "coulomb_constant": "N m^2 C^-2",
    "fine_structure_constant": "",
    "rydberg_constant": "m^-1",
    "bohr_radius": "m",
    "bohr_magneton": "J T^-1",
    "nuclear_magneton": "J T^-1",
    "classical_electron_radius": "m",
    "thomson_cross_section": "m^2",
    "electron_mass": "kg",
    "proton_mass": "kg",
    "neutron_mass": "kg",
    "atomic_mass_constant": "kg",
    "conductance_quantum": "S",
    "magnetic_flux_quantum": "Wb",
    "josephson_constant": "Hz V^-1",
    "von_klitzing_constant": "ohm",
}


@define("pi", "The ratio of a circle's circumference to its diameter.")
@define("π", "The same as `pi`.")
def _pi(call: BuiltinCall) -> typed.Expression:
    return call.python("math.pi", FLOAT)


@define("e", "The base of the natural logarithm.")
def _e(call: BuiltinCall) -> typed.Expression:
    return call.python("math.e", FLOAT)


def _physical(call: BuiltinCall) -> typed.Expression:
    unit = known_unit(_PHYSICAL[call.name])
    value = build.constant(call.span, float(conversion(known_unit(call.name), unit).factor))
    type_ = Scalar(Unit(unit.factors, str(unit)))
    return typed.NamedConstant(call.span, type_, call.name, build.attach(value, type_))


for _name, _unit in _PHYSICAL.items():
    define(_name, f"In `{_unit.replace(' ', '*')}`." if _unit else "A plain number.")(_physical)
