"""Every parameter, once: type, unit, range, default, label, symbol and help.

Controls, validation, links, files and docs/parameters.md all derive from this package.
The defaults are part of the format, since a stored scenario may leave fields out.
"""

from backhaul_core.scenario.model import PARAMETERS, Scenario

__all__ = ["PARAMETERS", "Scenario"]
