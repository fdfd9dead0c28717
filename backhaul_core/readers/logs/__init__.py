"""Flight logs, of which only the attitude is kept. `log_file` picks the reader for a file."""
