"""Elevation grids: tiles from files or from Copernicus, joined and cropped."""
