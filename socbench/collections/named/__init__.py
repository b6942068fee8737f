"""One module for each collection, with its catalogue beside it."""
