"""The datasheet: losses, masses, performance and guarantees."""
