# The readings are those of the tables.
defaults: [_common, _self_]
planted: &planted {problem: planted, problem.n: 30, repeats: 10, tol: 1.0e-4, solver: descent, solver.threshold: 1.0e-4}
dense: &dense ["6, 10%", "7, 10%", "8, 10%", "9, 10%", "10, 10%"]
claims:
  - text: Scaling helps the descent method.
    section: 4, experiment A
    from: table1
    checks: [{median: evaluations, of: w=100, over: w=1, rows: *dense, at_most: 0.5}]
  - text: Scaling helps L-BFGS.
    section: 4, experiment A
    from: table2
    checks: [{median: evaluations, of: w=100, over: w=1, rows: *dense, at_most: 0.5}]
  - text: Descent depends more on scaling than L-BFGS does, and scaling cures its failures by short steps.
    section: 4, experiment A
    slow: true
    common: {problem: sparse_affine, problem.n: 1000, problem.cones: 10, problem.density: 0.1, repeats: 10, tol: 1.0e-4, solver.threshold: 1.0e-4, rounding: true}
    rows: {w=1: {solver.w: 1}, w=100: {solver.w: 100}}
    columns: {descent: {solver: descent}, L-BFGS: {solver: fb_lbfgs}}
    readings: {scaled: "${readings.scaled}", as_coded: "${readings.as_coded}"}
    checks:
      - {spread: evaluations, of: descent, over: L-BFGS, at_least: 1}
      - {share: line search, of: descent, rows: w=1, at_least: 0.5}
  - text: At a density of 0.1 % the two methods are alike.
    section: 4, experiment B
    from: table3
    checks: [{median: evaluations, of: descent, over: L-BFGS, at_least: 0.5, at_most: 2}]
  - text: In Table 4, descent takes less time than L-BFGS.
    section: 4, experiment B
    from: table4
    checks: [{median: time, of: descent, over: L-BFGS, below: 1}]
  - text: It may need more evaluations there.
    section: 4, experiment B
    from: table4
    checks: [{median: evaluations, of: descent, over: L-BFGS, at_least: 1}]
  - text: Descent needs fewer evaluations as M gets denser.
    section: 4, experiment B
    from: table4
    checks: [{slope: evaluations, against: problem.density, of: descent, below: 0}]
    note: The paper changes w together with the density.
  - text: With up to 200 cones, descent is comparable to L-BFGS in time.
    section: 4, experiment C
    from: table5
    checks: [{median: time, of: descent, over: L-BFGS, rows: ["1, 10", "10, 10", "50, 10", "100, 100", "200, 100"], at_most: 2}]
  - text: With 500 cones it is much worse than L-BFGS.
    section: 4, experiment C
    from: table5
    checks: [{median: evaluations, of: descent, over: L-BFGS, rows: "500, 100", at_least: 2}]
  - text: With 500 cones, beta = 0.1 is better than 0.3.
    section: 4, experiment C
    from: table6
    checks: [{median: evaluations, of: beta=0.1, over: beta=0.3, at_most: 0.8}]
  - text: Each step of descent is very cheap.
    section: 3, 5
    from: table5
    checks: [{median: time/evaluations, of: descent, over: L-BFGS, below: 1}]
  - text: The method does not work on the plain Fischer-Burmeister merit function, without psi0.
    section: 1, 5
    slow: true
    common: *planted
    columns: {with psi0: {}, without: {solver.psi0: none}}
    readings: {both_gradients: {settings: {solver.gradients: both}, evidence: See Table 1.}}
    checks:
      - {share: converged, of: with psi0, at_least: 0.9}
      - {share: converged, of: without, at_most: 0.5}
  - text: It converges globally on monotone problems.
    section: Propositions 3.1-3.3
    slow: true
    common: {<<: *planted, solver.memory: 0}
    rows: {strongly monotone: {problem.asymmetry: 1}, monotone: {problem.rank: 0.5}}
    columns: {square psi0: {}, quartic psi0: {solver.psi0: quartic}}
    checks: [{share: converged, of: square psi0, at_least: 0.9}, {share: stalled, at_most: 0}]
    note: The theorems give no rate, so only the psi0 of the experiments must finish within their 50,000 iterations.
