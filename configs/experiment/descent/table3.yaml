defaults: [_common, _self_]
title: density 0.1%, n = 1000 in one cone.
row_heading: No.
common: {problem.n: 1000, problem.density: 0.001}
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
  descent: {solver: descent}
  L-BFGS: {solver: fb_lbfgs}
claims:
  - {text: descent rivals L-BFGS in time, A: descent, B: L-BFGS, measure: time}
quick:
  rows: ["1", "2"]
  settings: {problem.n: 100, solver.max_iterations: 2000, instances: 2}
readings:
  scaled: {chosen_on: []}
