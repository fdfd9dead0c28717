"""What a server needs beside its pages: settings, storage, job managers and guards."""
