setting: &setting {tol: 1.0e-6, solver: lm, solver.threshold: 1.0e-6, solver.max_iterations: 150}
planted: &planted {<<: *setting, problem: planted, repeats: 10}
variants: &variants
  without_rule: {settings: {solver.rule_3_4: false}, evidence: Rule (3.4) lets eps collapse.}
  retraced: {settings: {solver.rule_3_4: false, solver.eps_derivative: negated}, evidence: See Table 1.}
claims:
  - text: As n grows, its count of iterations is steadier than that of smoothing Newton.
    section: "5"
    from: table2
    checks: [{spread: iterations, of: LM, over: Smoothing (substitute), below: 1}]
  - text: It is faster than smoothing Newton.
    section: "5"
    from: table2
    checks: [{median: time, of: LM, over: Smoothing (substitute), below: 1}]
  - text: It converges globally.
    section: Theorem 3.4
    common: *planted
    rows: {30: {problem.n: 30}, 90: {problem.n: 90}}
    columns: {LM: {}}
    readings: *variants
    checks: [{share: converged, at_least: 1}]
  - text: It converges superlinearly for delta below 2, and quadratically at 2.
    section: Theorem 4.5
    common: {<<: *setting, problem: example, solver.threshold: 1.0e-11}
    rows: {"5.1": {problem.name: lm_5.1}, "5.2": {problem.name: lm_5.2}, "5.3": {problem.name: lm_5.3}, "5.4": {problem.name: lm_5.4}}
    columns:
      delta=0.5: {solver.exponent: 0.5}
      delta=1: {solver.exponent: 1}
      delta=1.5: {solver.exponent: 1.5}
      delta=2: {solver.exponent: 2}
    checks:
      - {order: merit, of: [delta=0.5, delta=1, delta=1.5], at_least: 1.2}
      - {order: merit, of: delta=2, at_least: 1.8}
  - text: That rate needs only an error bound, and no regular Jacobian.
    section: 1, 4
    common: {<<: *planted, problem.n: 30, problem.cone_size: 1, problem.rank: 0.2, solver.threshold: 1.0e-11}
    columns: {LM: {}}
    readings: *variants
    checks: [{order: merit, at_least: 1.8}]
    note: These are linear complementarity problems, which have an error bound; M has rank 6 of 30, so solutions are not isolated.
  - text: It works on any symmetric cone.
    section: "1"
    common: {<<: *planted, problem.n: 6, problem.semidefinite: [3, 4]}
    columns: {LM: {}}
    readings: *variants
    checks: [{share: converged, at_least: 1}]
