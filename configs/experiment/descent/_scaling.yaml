# Experiment A.
defaults: [_common, _self_]
row_heading: No., density
common: {problem.n: 1000, problem.cones: 10}
rows:
  "1, 0.5%": {seed: 0, problem.density: 0.005}
  "2, 0.5%": {seed: 1, problem.density: 0.005}
  "3, 0.5%": {seed: 2, problem.density: 0.005}
  "4, 0.5%": {seed: 3, problem.density: 0.005}
  "5, 0.5%": {seed: 4, problem.density: 0.005}
  "6, 10%": {seed: 5, problem.density: 0.1}
  "7, 10%": {seed: 6, problem.density: 0.1}
  "8, 10%": {seed: 7, problem.density: 0.1}
  "9, 10%": {seed: 8, problem.density: 0.1}
  "10, 10%": {seed: 9, problem.density: 0.1}
columns:
  w=1: {solver.w: 1}
  w=10: {solver.w: 10}
  w=50: {solver.w: 50}
  w=100: {solver.w: 100}
claims:
  - {text: scaling helps, A: w=50, B: w=1, measure: evaluations}
quick:
  rows: ["1, 0.5%", "6, 10%"]
  settings: {problem.n: 100, solver.max_iterations: 2000, instances: 2}
readings:
  as_coded: {chosen_on: all}
  shifted_normal: {chosen_on: all}
  wider_uniform: {chosen_on: all}
  density_of_N: {chosen_on: all}
  normal_entries: {chosen_on: all}
  positive_entries: {chosen_on: all}
