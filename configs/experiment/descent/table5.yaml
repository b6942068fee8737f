defaults: [_common, _self_]
title: means over 10 problems per number of cones, n = 2000, density 1%.
row_heading: cones, w
common:
  problem.n: 2000
  problem.density: 0.01
  repeats: 10
  show: {Gap: scaled_gap, Nf: evaluations, time: time}
rows:
  "1, 10": {problem.cones: 1, solver.w: 10}
  "10, 10": {problem.cones: 10, solver.w: 10}
  "50, 10": {problem.cones: 50, solver.w: 10}
  "100, 100": {problem.cones: 100, solver.w: 100}
  "200, 100": {problem.cones: 200, solver.w: 100}
  "500, 100": {problem.cones: 500, solver.w: 100}
columns:
  descent: {solver: descent}
  L-BFGS: {solver: fb_lbfgs}
claims:
  - {text: descent rivals L-BFGS in time, A: descent, B: L-BFGS, measure: time}
quick:
  rows: ["1, 10", "10, 10"]
  settings: {problem.n: 200, solver.max_iterations: 2000, repeats: 2}
