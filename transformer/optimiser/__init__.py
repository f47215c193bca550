"""Searches for the cheapest sound design, from a given one or from a rating."""
