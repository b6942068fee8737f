title: six problems with m = 50, n = 100, with substitute and reconstructed smoothing functions.
row_heading: problem
common:
  problem: single_cone_socp
  tol: 1.0e-5
  show: {iter: iterations, cpu: time}
rows:
  "1": {seed: 0}
  "2": {seed: 1}
  "3": {seed: 2}
  "4": {seed: 3}
  "5": {seed: 4}
  "6": {seed: 5}
columns:
  perturbed substitute: {solver: fb_newton, solver.threshold: 1.0e-5, substitute: &lost the paper's smoothing function is lost from our copy}
  plain substitute: {solver: fb_newton, solver.function: plain, solver.threshold: 1.0e-5, substitute: *lost}
  reconstructed: {solver: fb_newton, solver.function: reconstructed, solver.threshold: 1.0e-5, substitute: *lost}
  SDPT3: {solver: sdpt3, solver.form: dual, solver.normalise: false, solver.margin: 0.001, optional: true, pool: false}
  SDPT3 / Clarabel: {solver: clarabel, published_as: SDPT3, substitute: Clarabel stands in for SDPT3}
notes:
  - Our text of the paper has lost Table 1 and the smoothing function, so nothing can be compared.
claims:
  - {text: it beats an interior-point method, A: perturbed substitute, B: SDPT3 / Clarabel, measure: iterations}
  - {text: it beats an interior-point method, A: perturbed substitute, B: SDPT3 / Clarabel, measure: time}
