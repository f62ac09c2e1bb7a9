"""Unit names that Pint reads as something else than an engineer means."""

# What Pint takes each for, and the remedy.
MISLEADING_UNITS = {
    "Nm": ("a yarn count", "write `N*m` for a newton metre"),
    "kNm": ("a yarn count", "write `kN*m` for a kilonewton metre"),
    "mNm": ("a yarn count", "write `mN*m` for a millinewton metre"),
    "MNm": ("a yarn count", "write `MN*m` for a meganewton metre"),
    "mil": ("an angle", "write `thou` for a thousandth of an inch"),
    "mils": ("an angle", "write `thou` for a thousandth of an inch"),
    "AU": ("an absorbance", "write `au` for the astronomical unit"),
    "mb": ("a millibarn", "write `mbar` for a millibar"),
    "PS": ("a petasiemens", "write `metric_horsepower`"),
    "pi": ("a unit", "multiply by the constant: `2 * pi`"),
    "π": ("a unit", "multiply by the constant: `2 * pi`"),
}
