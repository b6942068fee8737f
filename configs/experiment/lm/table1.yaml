defaults: [_retraced, _self_]
title: Examples 5.1-5.4, from x = 0.
row_heading: example
common:
  problem: example
  tol: 1.0e-6
  fixed: true
rows:
  "5.1": {problem.name: lm_5.1}
  "5.2": {problem.name: lm_5.2}
  "5.3": {problem.name: lm_5.3}
  "5.4": {problem.name: lm_5.4}
columns:
  LM:
    solver: lm
    solver.threshold: 1.0e-6
    show: {IT: iterations, GAP: merit, CPU: time, ERO: "|gap|"}
  as printed:
    solver: lm
    solver.threshold: 1.0e-6
    solver.smoothing: printed
    show: {IT: iterations}
notes:
  - IT counts iterations. GAP is the norm of H at the end, ERO is |x.F(x)|, and CPU is in seconds.
  - The last column has 2 eps e under the root, as (1.2) prints it.
readings:
  retraced: {chosen_on: ["5.1", "5.2", "5.3"]}
