"""Values that no usual unit has, and terms that are milder than the standard's. Its ranges are the manual's."""
