"""Models of the unit for network calculation tools."""
