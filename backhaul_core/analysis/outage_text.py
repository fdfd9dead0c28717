"""Outage probabilities as text."""

from backhaul_core.pointing.loss import MIN_OUTAGE


def format_outage(outage: float, digits: int = 2) -> str:
    """Return an outage as `6.0e-4`, never rounded to a false 0."""
    if outage < MIN_OUTAGE:
        return f"< {_scientific(MIN_OUTAGE, 1)}"
    return f"{outage:#.{digits}g}" if outage >= 0.1 else _scientific(outage, digits)


def format_target(target: float) -> str:
    """Return the outage target with all its digits."""
    digits = next((n for n in range(1, 12) if float(f"{target:.{n}g}") == target), 12)
    return format_outage(target, digits)


def format_estimate(outage: float, is_bound: bool) -> str:
    """Return an outage, marked if it is only the upper bound of sampling that saw none."""
    return f"< {format_outage(outage)}" if is_bound else format_outage(outage)


def format_interval(interval: tuple[float, float]) -> str:
    """Return sampling's 95% interval of an outage."""
    low, high = interval
    return f"{format_outage(low) if low else 0} to {format_outage(high)}"


def _scientific(value: float, digits: int) -> str:
    mantissa, exponent = f"{value:.{digits - 1}e}".split("e")
    return f"{mantissa}e{int(exponent)}"
