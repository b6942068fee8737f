defaults: [_retraced, _self_]
title: Example 5.5, the triangular matrix, from x = 0.
row_heading: "n"
common:
  problem: triangular
  tol: 1.0e-6
  fixed: true
  replicates: 3
  solver.threshold: 1.0e-6
  show: {Iter: iterations, ERO: "|gap|", CPU: time}
rows:
  "100": {problem.n: 100}
  "200": {problem.n: 200}
  "500": {problem.n: 500}
  "1000": {problem.n: 1000}
  "1500": {problem.n: 1500}
  "2000": {problem.n: 2000}
  "3000": {problem.n: 3000}
columns:
  LM: {solver: lm}
  Smoothing (substitute):
    solver: inexact_newton
    substitute: the paper does not describe its rival; ours is a GMRES smoothing Newton method
claims:
  - {text: LM is steadier as n grows, A: LM, B: Smoothing (substitute), measure: iterations}
  - {text: LM is faster, A: LM, B: Smoothing (substitute), measure: time}
quick:
  rows: ["100", "200"]
