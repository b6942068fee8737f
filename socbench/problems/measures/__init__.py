"""The checker's measures: the unit of each block, the errors of a point, and certificates."""
