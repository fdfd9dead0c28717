"""Results as text, tables, reports, maps and flight plans."""
