"""From a design file's keys to one checked unit in SI."""
