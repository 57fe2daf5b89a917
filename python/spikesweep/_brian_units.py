"""Chooses the units in which a model of Brian's is written down.

They are coherent: each is a product of the same few, so that the equations hold as they stand, without factors.
"""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

# Brian's dimensions are powers of these.
BASES = ("m", "kg", "s", "A", "K", "mol", "cd")
PREFIXES = {-15: "f", -12: "p", -9: "n", -6: "µ", -3: "m", -2: "c", 0: "", 3: "k", 6: "M", 9: "G"}
# The powers of the volt, the ampere and the second that have a name of their own.
NAMED: dict[tuple[float, float, float], str] = {(-1, 1, 0): "S", (1, -1, 0): "Ω", (-1, 1, 1): "F", (0, 0, -1): "kHz"}


def rounded(value: float) -> float:
    """Keep 14 digits, which hides the rounding of a conversion."""
    return float(f"{value:.14g}")


def in_ms(seconds: float) -> float:
    return rounded(1000 * seconds)


@dataclass(frozen=True)
class Units:
    """Time is in ms, potential in mV, and concentration in mM. Current and length are in these powers of ten."""

    current: int
    length: int

    def powers(self, dim: Any) -> dict[str, float]:
        """Return a dimension as powers of the volt, the ampere, the second, the metre, the millimolar and the rest."""
        m, kg, s, ampere, kelvin, mole, candela = (dim.get_dimension(base) for base in BASES)
        return {"V": kg, "A": ampere + kg, "s": s + 3 * kg, "m": m - 2 * kg + 3 * mole, "mM": mole, "K": kelvin, "cd": candela}

    def decade(self, base: str) -> int:
        return {"V": -3, "A": self.current, "s": -3, "m": self.length}.get(base, 0)

    def number(self, si_value: float, dim: Any) -> float:
        decades = sum(power * self.decade(base) for base, power in self.powers(dim).items())
        return rounded(si_value / 10.0**decades)

    def name(self, dim: Any) -> str:
        """Return "" for a pure number."""
        powers = self.powers(dim)
        factors = {PREFIXES[self.decade(base)] + base: power for base, power in powers.items() if power}
        volts, amperes, seconds = powers["V"], powers["A"], powers["s"]
        if named := NAMED.get((volts, amperes, seconds)):
            prefix = "" if named == "kHz" else PREFIXES[int(amperes * self.current - 3 * (volts + seconds))]
            factors = {prefix + named: 1} | {unit: power for unit, power in factors.items() if unit[-1] not in "VAs"}

        def spell(unit: str, power: float) -> str:
            return {0.5: f"√{unit}", 1: unit, 2: f"{unit}²", 3: f"{unit}³"}.get(power, f"{unit}^{power:g}")

        above = "·".join(spell(unit, power) for unit, power in factors.items() if power > 0)
        below = "".join("/" + spell(unit, -power) for unit, power in factors.items() if power < 0)
        return (above or "1") + below if below else above


def best_for(constants: Iterable[tuple[float, Any]]) -> Units:
    """Choose those in which some values, each with its dimension, lie nearest to 10."""
    values = [(value, dim) for value, dim in constants if value and math.isfinite(value)]
    choices = [Units(current=-12, length=-6), Units(current=-9, length=-6), Units(current=-6, length=-2)]
    return min(choices, key=lambda units: sum(abs(math.log10(abs(units.number(*each))) - 1) for each in values))
