"""Helpers for development: the test browser, and the generated parts of the docs."""
