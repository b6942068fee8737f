defaults: [_starts, _self_]
title: Example 5.2 from six start points.
common: {problem.name: penalty_5.2, solver.mu: 1.0e-5}
readings:
  alpha_from_1: {chosen_on: all}
  rounding: {chosen_on: [], extra: true}
  rounding_from_1: {chosen_on: [], extra: true}
