title: mean iterations over five problems.
row_heading: links
common:
  problem: chain.py
  repeats: 5
  tol: 1.0e-6
  show: {iter: iterations, cpu: time}
rows:
  "10": {problem.links: 10}
  "40": {problem.links: 40}
columns:
  projection: {solver: projection.py, solver.step: 0.1}
  Newton: {solver: smoothing_newton}
readings:
  longer_step:
    settings: {solver.step: 0.5}
    evidence: The counts are a fifth of ours, and the iterations fall in proportion to the step.
    columns: [projection]
    chosen_on: ["10"]
