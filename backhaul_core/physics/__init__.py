"""Functions on arrays and plain values: antennas, rate, geometry, gases and rain."""
