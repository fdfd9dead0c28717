"""Pointing error from a flight log: which stretch, what it does to each antenna, and a replay."""
