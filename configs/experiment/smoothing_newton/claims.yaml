setting: &setting {problem: dense_socp, repeats: 10, tol: 1.0e-6, solver: smoothing_newton, solver.threshold: 1.0e-6, start: 0.2e}
thetas: &thetas
  theta=0: {}
  theta=0.1: {solver.theta: 0.1}
  theta=0.3: {solver.theta: 0.3}
  theta=0.5: {solver.theta: 0.5}
  theta=1: {solver.theta: 1}
inexact: &inexact
  no_penalty_jacobian: {settings: {solver.penalty_jacobian: dropped}, evidence: See Table 5.}
claims:
  - text: It needs fewer iterations than SDPT3.
    section: "6"
    from: &tables [table1, table2, table3, table4]
    checks: [{median: iterations, of: Algorithm 5.1, over: SDPT3 / Clarabel, below: 1}]
  - text: It needs more CPU time than SDPT3.
    section: "6"
    from: *tables
    checks: [{median: time, of: Algorithm 5.1, over: SDPT3 / Clarabel, at_least: 1}]
  - text: The start point matters more to an interior-point method.
    section: "6"
    common: {problem: dense_socp, problem.n: 200, repeats: 10, tol: 1.0e-6}
    rows: {0.2e: {start: 0.2e}, 0.5e: {start: 0.5e}, 1.0e: {start: 1.0e}, random: {start: random}}
    columns:
      Algorithm 5.1: {solver: smoothing_newton, solver.threshold: 1.0e-6}
      CVXOPT: {solver: cvxopt, optional: true, substitute: CVXOPT stands in for SDPT3}
    checks: [{spread: iterations, of: CVXOPT, over: Algorithm 5.1, at_least: 1}]
  - text: Other sizes of the cones give similar results.
    section: "6"
    common: *setting
    columns:
      size 2: {problem.cone_size: 2}
      size 4: {problem.cone_size: 4}
      size 5: {}
      size 10: {problem.cone_size: 10}
      size 20: {problem.cone_size: 20}
      size 100: {problem.cone_size: 100}
    checks: [{median: iterations, over: size 5, at_least: 0.5, at_most: 2}]
  - text: It converges quadratically.
    section: Theorem 5.2
    common: *setting
    columns: {N=100: {}, N=200: {problem.n: 200}}
    checks: [{order: merit, at_least: 1.8}]
  - text: A theta near 0 is better.
    section: "6"
    common: *setting
    columns: *thetas
    readings: *inexact
    checks: [{median: iterations, of: [theta=0.1, theta=0.3, theta=0.5, theta=1], over: theta=0, at_least: 1.1}]
  - text: The penalised Jacobian turns singular, and runs fail.
    section: 3, 6
    common: *setting
    rows: *thetas
    columns: {theta up to 1: {}}
    readings: *inexact
    checks: [{share: singular, at_least: 0.02}]
    note: Example 3.4, a point at which its determinant is negative, is exact.
