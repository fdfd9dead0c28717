"""A scenario's link budgets, end-to-end results, verdict, sweeps and studies."""
