defaults: [_common, _self_]
title: means over 10 problems per density, n = 1000 in one cone.
row_heading: density, w
common:
  problem.n: 1000
  repeats: 10
  show: {Gap: scaled_gap, Nf: evaluations, time: time}
rows:
  "0.5%, 1": {problem.density: 0.005, solver.w: 1}
  "1%, 1": {problem.density: 0.01, solver.w: 1}
  "10%, 10": {problem.density: 0.1, solver.w: 10}
  "50%, 100": {problem.density: 0.5, solver.w: 100}
  "80%, 100": {problem.density: 0.8, solver.w: 100}
columns:
  descent: {solver: descent}
  L-BFGS: {solver: fb_lbfgs}
claims:
  - {text: descent rivals L-BFGS in time, A: descent, B: L-BFGS, measure: time}
quick:
  rows: ["10%, 10", "50%, 100"]
  settings: {problem.n: 100, solver.max_iterations: 2000, repeats: 2}
