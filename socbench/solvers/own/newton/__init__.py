"""The smoothing Newton method: the path, one step along it, and the loop that follows it."""
