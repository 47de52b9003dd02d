"""Bytes to clean tables: encodings, separators, headers, archives and limits."""
