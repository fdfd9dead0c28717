"""What a server needs beside its pages: job managers, routes, guards and delivery."""
