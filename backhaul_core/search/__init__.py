"""The search for the best design (`opt1`), by branch and bound. docs/search.md explains it."""
