setting: &setting {problem: single_cone_socp, repeats: 6, tol: 1.0e-5, solver: fb_newton, solver.threshold: 1.0e-5, substitute: the paper's smoothing function is lost from our copy}
functions: &functions
  perturbed: {}
  plain: {solver.function: plain}
  reconstructed: {solver.function: reconstructed}
claims:
  - text: It performs very well, in a table that sets it beside SDPT3.
    section: Section 6
    from: table1
    checks:
      - median: iterations
        of: [perturbed substitute, plain substitute, reconstructed]
        over: SDPT3
        at_most: 1
        what: "the median ratio of iterations to SDPT3's, for the {} function,"
  - text: It can start from any point.
    section: Section 1, (i)
    common: *setting
    rows: {random: {start: random}, -1: {start: -1*ones}, 100: {start: 100*ones}, -1e4: {start: -1e4*ones}}
    columns: *functions
    checks: [{share: converged, at_least: 1, what: "the number of runs from four starts that converge, with the {} function,"}]
  - text: It converges quadratically.
    section: Theorem 5.2
    common: *setting
    columns: *functions
    checks: [{order: merit, at_least: 1.8, what: &order "the median order of convergence with the {} function"}]
  - text: Its quadratic rate needs no strict complementarity.
    section: Section 1, (iii)
    common: {<<: *setting, problem: planted, problem.degenerate: 0.5}
    columns: *functions
    checks: [{order: merit, at_least: 1.8, what: *order}]
    note: These are degenerate complementarity problems, not programs.
