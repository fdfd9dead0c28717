"""One module a page. Each callback reads a scenario, calls the core and returns figures."""
