"""Trials, the worker pool, the result store, and the Hydra configs that describe them."""
