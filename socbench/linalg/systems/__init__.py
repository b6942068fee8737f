"""Newton systems, and the choice among them."""
