"""One unit and one precision for each kind of length that a result states."""


def metres(height_km: float) -> str:
    """Return a height or an altitude, in whole metres."""
    return f"{height_km * 1000:z,.0f} m"


def kilometres(length_km: float) -> str:
    """Return a distance to 10 m, or to 1 m under 1 km, without trailing zeros."""
    return f"{round(length_km, 2 if abs(length_km) >= 1 else 3):z,g} km"
