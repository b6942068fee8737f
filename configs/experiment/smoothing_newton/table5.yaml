defaults: [_sizes, _self_]
title: the penalised function, one problem per size, from x = 0.2e.
common:
  problem: dense_socp
  tol: 1.0e-6
  solver: smoothing_newton
  solver.threshold: 1.0e-6
  start: 0.2e
  show: {iter: iterations, cpu: time}
  differs: theta hardly slows our runs, and we do not know why it slowed the paper's
columns:
  theta=0.02: {solver.theta: 0.02}
  theta=0.04: {solver.theta: 0.04}
  theta=0.06: {solver.theta: 0.06}
  theta=0.08: {solver.theta: 0.08}
  theta=0.10: {solver.theta: 0.10}
claims:
  - {text: a small theta is better, A: theta=0.02, B: theta=0.10, measure: iterations}
