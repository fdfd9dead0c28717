"""Lessons, the paper's figures and the glossary, as data."""
