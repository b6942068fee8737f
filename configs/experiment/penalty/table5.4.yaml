defaults: [_starts, _self_]
title: Example 5.3 from six start points.
common: {problem.name: penalty_5.3}
readings:
  rounding_from_1:
    settings: {solver.mu: 1.0e-5}
    evidence: The same ensemble, from alpha = 1 and mu = 1e-5.
  early_stop: {chosen_on: all}
  naive_phi6: {chosen_on: all}
