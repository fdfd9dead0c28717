"""Profiles: tables, workbooks and tracks."""
