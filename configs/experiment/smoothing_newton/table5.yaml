defaults: [_sizes, _self_]
title: the penalised function, one problem per size, from x = 0.2e.
common:
  problem: dense_socp
  tol: 1.0e-6
  solver: smoothing_newton
  solver.threshold: 1.0e-6
  start: 0.2e
  show: {iter: iterations, cpu: time}
  differs: >-
    tried: three inexact Jacobians of the penalty term; they slow the method as in the paper,
    but with our regularisation none meets a singular system
columns:
  theta=0.02: {solver.theta: 0.02}
  theta=0.04: {solver.theta: 0.04}
  theta=0.06: {solver.theta: 0.06}
  theta=0.08: {solver.theta: 0.08}
  theta=0.10: {solver.theta: 0.10}
notes:
  - iter counts iterations, and cpu seconds. Where the paper's time is –, its Jacobian became singular.
claims:
  - {text: a small theta is better, A: theta=0.02, B: theta=0.10, measure: iterations}
readings:
  no_penalty_jacobian:
    settings: {solver.penalty_jacobian: dropped}
    evidence: >-
      The counts grow with theta as a linearly convergent method's do, and so they do if the
      Jacobian leaves the penalty term out.
    chosen_on: &small ["50, 100", "100, 200"]
  no_projection_jacobians:
    settings: {solver.penalty_jacobian: unprojected}
    evidence: Treating both projections as the identity also gives linear convergence.
    chosen_on: *small
    extra: true
  wrong_sign:
    settings: {solver.penalty_jacobian: negated}
    evidence: So does a wrong sign on the penalty term's part in F.
    chosen_on: *small
    extra: true
