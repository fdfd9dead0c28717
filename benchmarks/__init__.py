"""Speed, measured beside a baseline from the same run."""
