defaults: [_retraced, _self_]
title: Example 5.6, condition number 100, from random points in (0, 1).
row_heading: n, run
common: {problem: householder, tol: 1.0e-6, start: uniform}
rows:
  "100, 1": {problem.n: 100, seed: 0}
  "100, 2": {problem.n: 100, seed: 1}
  "100, 3": {problem.n: 100, seed: 2}
  "100, 4": {problem.n: 100, seed: 3}
  "200, 1": {problem.n: 200, seed: 0}
  "200, 2": {problem.n: 200, seed: 1}
  "200, 3": {problem.n: 200, seed: 2}
  "200, 4": {problem.n: 200, seed: 3}
  "500, 1": {problem.n: 500, seed: 0}
  "500, 2": {problem.n: 500, seed: 1}
  "500, 3": {problem.n: 500, seed: 2}
  "500, 4": {problem.n: 500, seed: 3}
  "1000, 1": {problem.n: 1000, seed: 0}
  "1000, 2": {problem.n: 1000, seed: 1}
  "1000, 3": {problem.n: 1000, seed: 2}
  "1000, 4": {problem.n: 1000, seed: 3}
  "1500, 1": {problem.n: 1500, seed: 0}
  "1500, 2": {problem.n: 1500, seed: 1}
  "1500, 3": {problem.n: 1500, seed: 2}
  "1500, 4": {problem.n: 1500, seed: 3}
  "2000, 1": {problem.n: 2000, seed: 0}
  "2000, 2": {problem.n: 2000, seed: 1}
  "2000, 3": {problem.n: 2000, seed: 2}
  "2000, 4": {problem.n: 2000, seed: 3}
columns:
  LM:
    solver: lm
    solver.threshold: 1.0e-6
    show: {IT: iterations, GAP: merit, CPU: time, ERO: "|gap|"}
readings:
  retraced: {extra: true}
quick:
  rows: ["100, 1", "100, 2", "200, 1", "200, 2"]
