title: the residual at N = 800, from x = 1.0e.
figure: history
label: "|H(z)|"
common: {problem: dense_socp, tol: 1.0e-6, solver: smoothing_newton, solver.threshold: 1.0e-6, start: 1.0e}
rows:
  "400, 800": {problem.n: 800}
columns:
  with both devices: {}
  without HQS: {solver.hqs: false}
  without either: {solver.hqs: false, solver.projection: false}
