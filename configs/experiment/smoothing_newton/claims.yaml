setting: &setting {problem: dense_socp, repeats: 10, tol: 1.0e-6, solver: smoothing_newton, solver.threshold: 1.0e-6, start: 0.2e}
claims:
  - text: Algorithm 5.1 needs fewer iterations than SDPT3.
    section: Section 6
    from: &tables [table1, table2, table3, table4]
    checks: [{median: iterations, of: Algorithm 5.1, over: SDPT3, below: 1, what: "the median ratio of its iterations to SDPT3's"}]
    note: The two stop by different rules, as the paper points out.
  - text: It takes more CPU time than SDPT3.
    section: Section 6
    from: *tables
    checks: [{median: time, of: Algorithm 5.1, over: SDPT3, at_least: 1, what: "the median ratio of its time to SDPT3's"}]
    note: The paper compares two MATLAB codes, and we do not have the authors'.
  - text: The start point matters more to an interior-point method than to Algorithm 5.1.
    section: Section 6
    from: *tables
    checks:
      - spread: iterations
        by: table
        of: SDPT3
        over: Algorithm 5.1
        at_least: 1
        what: the ratio of the worst start's iterations to the best start's, SDPT3's over Algorithm 5.1's,
  - text: Other sizes of the cones give similar results.
    section: Section 6
    common: *setting
    columns:
      size 2: {problem.cone_size: 2}
      size 4: {problem.cone_size: 4}
      size 5: {}
      size 10: {problem.cone_size: 10}
      size 20: {problem.cone_size: 20}
      size 100: {problem.cone_size: 100}
    checks: [{median: iterations, over: size 5, at_least: 0.5, at_most: 2, what: "the median ratio of iterations in cones of {} to those in size 5"}]
    note: The paper does not say which sizes it tried; we try 2, 4, 10, 20 and 100, at N = 100.
  - text: It converges quadratically.
    section: Theorem 5.2
    common: {<<: *setting, repeats: 40}
    columns: {N=100: {}, N=200: {problem.n: 200}}
    checks: [{order: merit, at_least: 1.8, what: "the median order of convergence at {}"}]
  - text: The penalised method does better when theta is close to 0.
    section: Section 6
    from: table5
    checks: [{median: iterations, of: theta=0.10, over: theta=0.02, at_least: 1.1, what: the median ratio of iterations at theta = 0.10 to those at 0.02}]
  - text: The penalised method meets singular Jacobians, even for a small theta.
    section: Section 6
    from: table5
    checks: [{share: singular, by: column, of: "250, 500", at_least: 0.02, what: the number of runs at N = 500 that end on a singular system}]
    note: N = 500 is the smallest size at which the paper reports them.
  - text: The penalised method can fail by steps that are too short.
    section: Section 6
    common: {<<: *setting, problem.n: 500}
    slow: true
    rows: {theta=0.02: {solver.theta: 0.02}, theta=0.10: {solver.theta: 0.10}}
    columns: {penalised: {}}
    readings: {no_penalty_jacobian: {settings: {solver.penalty_jacobian: dropped}, evidence: See Table 5.}}
    checks: [{share: line search, at_least: 0.02, what: the number of runs at N = 500 that end in the line search}]
