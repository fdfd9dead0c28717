"""Plotly figures as plain dicts, which build a hundred times faster than `go.Figure`."""
