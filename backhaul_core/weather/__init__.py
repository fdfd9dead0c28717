"""Gases, rain and cloud by the ITU-R recommendations, through the itur package."""
