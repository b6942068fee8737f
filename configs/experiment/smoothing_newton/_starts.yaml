# Tables 1-4 differ only in the start point.
defaults: [_sizes, _self_]
common:
  problem: dense_socp
  repeats: 10
  tol: 1.0e-6
  show: {iter: iterations, cpu: time}
columns:
  Algorithm 5.1:
    solver: smoothing_newton
    solver.threshold: 1.0e-6
    start: ${...start}
    differs: 'tried: each of the two devices on and off; the paper names no distribution for its problems'
  SDPT3:  # one call, with its own defaults
    solver: sdpt3
    solver.form: dual
    solver.normalise: false
    solver.margin: 0.01
    solver.slack: x0
    start: ${...start}
    optional: true
  SDPT3 / Clarabel:
    solver: clarabel
    published_as: SDPT3
    substitute: Clarabel stands in for SDPT3 and takes no start point
  CVXOPT:
    solver: cvxopt
    start: ${...start}
    optional: true
notes:
  - iter counts iterations, and cpu seconds. A * after a time means that one of the paper's ten runs failed.
  - SDPT3 / Clarabel is Clarabel, as a stand-in. CVXOPT is not in the paper; unlike Clarabel it takes the start point.
