"""Readers of scenario and terrain files."""
