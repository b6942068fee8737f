defaults: [_equation, _self_]
title: Example 5.1 as alpha grows, mu = 1e-5.
common: {solver.mu: 1.0e-5}
columns:
  alpha=100: {solver.alpha: 100}
  alpha=400: {solver.alpha: 400}
  alpha=1600: {solver.alpha: 1600}
  alpha=6400: {solver.alpha: 6400}
  alpha=25600: {solver.alpha: 25600}
  alpha=102400: {solver.alpha: 102400}
