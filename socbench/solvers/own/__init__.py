"""Our own solvers: `driver` runs a table of `stages` from `plans`, most of which use `newton`."""
