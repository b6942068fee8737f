setting: &setting {tol: 1.0e-6, solver: lm, solver.threshold: 1.0e-6, solver.max_iterations: 150}
planted: &planted {<<: *setting, problem: planted, repeats: 10}
retraced: &retraced
  retraced: {settings: {solver.rule_3_4: false, solver.eps_derivative: negated}, evidence: See Table 1.}
examples: &examples {"5.1": {problem.name: lm_5.1}, "5.2": {problem.name: lm_5.2}, "5.3": {problem.name: lm_5.3}, "5.4": {problem.name: lm_5.4}}
claims:
  - text: As n grows, it is more stable than the smoothing Newton method.
    section: Section 5
    from: table2
    checks:
      - spread: iterations
        of: LM
        over: Smoothing (substitute)
        below: 1
        what: the ratio of its most to its fewest iterations, over that of the rival,
  - text: It converges globally.
    section: Theorem 3.4
    common: *planted
    rows: {30: {problem.n: 30}, 90: {problem.n: 90}}
    columns: {LM: {}}
    readings: *retraced
    checks: [{share: converged, at_least: 1, what: the number of strongly monotone problems on which it converges}]
    note: >-
      The theorem assumes a Lipschitz Jacobian, which the smoothing function lacks near eps = 0 on
      any problem. So we test the claim that the paper draws from it for the method.
  - text: It converges superlinearly for delta below 2.
    section: Theorem 4.5
    common: &rates {<<: *setting, problem: example, fixed: true, solver.threshold: 1.0e-11}
    rows: *examples
    columns: {delta=0.5: {solver.exponent: 0.5}, delta=1: {solver.exponent: 1}, delta=1.5: {solver.exponent: 1.5}}
    checks: [{order: merit, at_least: 1.2, what: &order "the median order of convergence on Examples 5.1-5.4 at {}"}]
    note: &conditional The theorem speaks only of runs that converge. Example 5.4 does not, for a fixed delta of 1.5 or 2.
  - text: It converges quadratically for delta = 2.
    section: Theorem 4.5
    common: *rates
    rows: *examples
    columns: {delta=2: {solver.exponent: 2}}
    checks: [{order: merit, at_least: 1.8, what: *order}]
    note: *conditional
  - text: That rate needs only a local error bound, and no regular Jacobian.
    section: Section 6
    common: {<<: *planted, problem.n: 30, problem.cone_size: 1, problem.rank: 0.2, solver.threshold: 1.0e-11}
    columns: {LM: {}}
    readings: *retraced
    checks: [{order: merit, at_least: 1.8, what: the median order of convergence on problems whose solutions are not isolated}]
    note: These are linear complementarity problems, which have an error bound; M has rank 6 of 30.
  - text: It solves complementarity problems on any symmetric cone.
    section: Section 1
    common: {<<: *planted, problem.n: 1}
    rows: {small: {problem.semidefinite: [3, 4]}, larger: {problem.semidefinite: [8, 10]}}
    columns: {LM: {}}
    readings: *retraced
    checks: [{share: converged, at_least: 1, what: the number of strongly monotone semidefinite problems on which it converges}]
