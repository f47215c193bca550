"""Bytes to data and back: encodings, TOML, spreadsheets, keys as people type them, and their problems."""
