"""The server side of the dashboard: it applies actions, calls the core and returns pages."""
