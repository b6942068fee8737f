"""Newton systems: dense, sparse and low-rank. The only package that factorises."""
