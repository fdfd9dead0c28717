"""Pages, controls, figure builders and the theme. No physics."""
