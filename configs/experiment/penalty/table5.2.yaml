defaults: [_equation, _self_]
title: Example 5.1 as mu shrinks, alpha = 1000.
common: {solver.alpha: 1000}
columns:
  mu=0.5: {solver.mu: 0.5}
  mu=0.2: {solver.mu: 0.2}
  mu=0.1: {solver.mu: 0.1}
  mu=0.01: {solver.mu: 0.01}
  mu=0.001: {solver.mu: 0.001}
  mu=0.0001: {solver.mu: 0.0001}
