"""Cached views, job results, uploads and terrain, on disk and in Redis."""
