"""What describes one number of a scenario, and how a typed or stored value is read."""

import numbers
import re
import unicodedata
from dataclasses import dataclass
from typing import Any

from pydantic import GetCoreSchemaHandler
from pydantic_core import CoreSchema, core_schema

from backhaul_core.errors import ScenarioError, quoted

MAX_TYPED_CHARACTERS = 200
_DECIMAL = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?", re.ASCII)
_MAYBE_THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2},\d{3}", re.ASCII)
_OTHER_POWER = re.compile(r"(\S+?) ?(dbm|dbw|mw)")
_GROUPED = re.compile(r"\d{1,3}(([ _']\d{3})+|(,\d{3}){2,}|(\.\d{3}){2,})", re.ASCII)


@dataclass(frozen=True)
class Slider:
    """The handy part of a parameter's range. Without a step, the scale is logarithmic."""

    low: float
    high: float
    step: float | None = None


@dataclass(frozen=True)
class Parameter:
    """A number's wording and range. As an `Annotated` marker it also validates the field."""

    label: str
    symbol: str
    unit: str
    low: float
    high: float
    slider: Slider
    help: str
    whole: bool = False
    datum: str = ""

    @property
    def allowed(self) -> str:
        """The accepted range in words."""
        kind = "a whole number" if self.whole else "a number"
        return f"{kind} from {format_number(self.low)} to {self.with_unit(self.high)}"

    @property
    def unit_with_datum(self) -> str:
        """The unit as a label gives it, such as `km above sea level`."""
        return f"{self.unit} {self.datum}".strip()

    def with_unit(self, value: float) -> str:
        """Return a value followed by the unit."""
        gap = "" if self.unit in ("", "°") else " "
        return f"{format_number(value)}{gap}{self.unit}"

    def read(self, value: object) -> float:
        """Return the number that `value` spells. Errors read on from the field's name."""
        number = self._from_text(value) if isinstance(value, str) else value
        if isinstance(number, numbers.Real) and not isinstance(number, bool):
            real: Any = number
            if self.low <= real <= self.high and not (self.whole and real % 1):
                # Adding zero turns -0.0 into 0.0, so that equal scenarios have equal JSON.
                return int(real) if self.whole else float(real) + 0.0
        raise ScenarioError(f"must be {self.allowed}, not {quoted(value)}")

    def _from_text(self, text: str) -> float | None:
        if self.unit == "W" and (power := _OTHER_POWER.fullmatch(plain_text(text))):
            return _watts(power[1], power[2])
        plain = plain_text(text).removesuffix(plain_text(self.unit)).strip()
        if self.whole and _GROUPED.fullmatch(plain):
            return float(re.sub(r"\D", "", plain))
        if _MAYBE_THOUSANDS.fullmatch(plain):
            thousands = plain.replace(",", "")
            if plain.endswith(",000") or self.low <= float(thousands) <= self.high:
                raise ScenarioError(
                    f"is ambiguous as {quoted(text)}: write {thousands} or "
                    f"{float(plain.replace(',', '.')):g}; it must be {self.allowed}"
                )
        plain = plain.replace(",", ".")
        return float(plain) if _DECIMAL.fullmatch(plain) else None

    def __get_pydantic_core_schema__(
        self, source: type, handler: GetCoreSchemaHandler
    ) -> CoreSchema:
        return core_schema.no_info_before_validator_function(self.read, handler(source))


def _watts(digits: str, unit: str) -> float | None:
    if _MAYBE_THOUSANDS.fullmatch(digits) or not _DECIMAL.fullmatch(
        digits := digits.replace(",", ".")
    ):
        return None
    if unit == "mw":
        return float(digits) / 1000
    dbw = min(max(float(digits), -300), 300) - 30 * (unit == "dbm")
    return float(f"{10 ** (dbw / 10):.6g}")


def format_number(value: float) -> str:
    """Return the shortest plain spelling of a value, such as `12`, `0.35` or `1e-6`."""
    return re.sub(r"e-0", "e-", f"{value:.12g}")


def plain_text(text: str) -> str:
    """Fold full-width digits, typographic minus signs, odd spaces and case."""
    if len(text := text.strip()) > MAX_TYPED_CHARACTERS:
        # Folding and matching take quadratic time, and no number or name ends in dots.
        text = text[:MAX_TYPED_CHARACTERS] + "..."
    folded = unicodedata.normalize("NFKC", text)
    return re.sub("[\u2212\u2013]", "-", folded).strip().lower()
