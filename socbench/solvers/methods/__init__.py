"""One method per module: `solve(task, **parameters)` returns an Answer."""
