setting: &setting {problem: single_cone_socp, repeats: 6, tol: 1.0e-5, solver: fb_newton, solver.threshold: 1.0e-5, substitute: the smoothing function is lost from our copy of the paper}
functions: &functions
  perturbed: {}
  plain: {solver.function: plain}
  reconstructed: {solver.function: reconstructed}
claims:
  - text: It performs well beside SDPT3.
    section: "6"
    from: table1
    checks: [{median: iterations, over: SDPT3 / Clarabel, at_most: 1}]
  - text: Any start point works.
    section: "1"
    common: *setting
    rows: {random: {start: random}, -1: {start: -1*ones}, 100: {start: 100*ones}, -1e4: {start: -1e4*ones}}
    columns: *functions
    checks: [{share: converged, at_least: 1}]
  - text: It converges quadratically.
    section: Theorem 5.2
    common: *setting
    columns: *functions
    checks: [{order: merit, at_least: 1.8}]
  - text: It does so without strict complementarity.
    section: "1"
    common: {<<: *setting, problem: planted, problem.degenerate: 0.5}
    columns: *functions
    checks: [{share: converged, at_least: 1}, {order: merit, at_least: 1.8}]
    note: These are complementarity problems, not programs.
