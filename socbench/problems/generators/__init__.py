"""One generator per module: `generate(rng, **parameters)` returns a problem."""
