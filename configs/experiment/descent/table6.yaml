defaults: [_common, _self_]
title: Algorithm 3.1 with two values of beta, n = 2000 in 500 cones, w = 100.
row_heading: No.
common: {problem.n: 2000, problem.density: 0.01, problem.cones: 500, solver: descent, solver.w: 100}
rows:
  "1": {seed: 0}
  "2": {seed: 1}
  "3": {seed: 2}
  "4": {seed: 3}
  "5": {seed: 4}
  "6": {seed: 5}
  "7": {seed: 6}
  "8": {seed: 7}
  "9": {seed: 8}
  "10": {seed: 9}
columns:
  beta=0.3: {solver.beta: 0.3}
  beta=0.1: {solver.beta: 0.1}
claims:
  - {text: beta = 0.1 is better, A: beta=0.1, B: beta=0.3, measure: evaluations}
quick:
  rows: ["1", "2"]
  settings: {problem.n: 200, solver.max_iterations: 2000, instances: 2, problem.cones: 50}
