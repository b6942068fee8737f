planted: &planted {problem: planted, problem.n: 30, repeats: 10, tol: 1.0e-4, solver: descent, solver.threshold: 1.0e-4}
dense: &dense ["6, 10%", "7, 10%", "8, 10%", "9, 10%", "10, 10%"]
up_to_200: &up_to_200 ["1, 10", "10, 10", "50, 10", "100, 100", "200, 100"]
claims:
  - text: Scaling the problem down saves the descent method many evaluations.
    section: Section 4, experiment A
    from: table1
    checks: [&scaling {median: evaluations, of: w=100, over: w=1, rows: *dense, at_most: 0.5, what: "the median ratio of evaluations at w = 100 to those at w = 1, at a density of 10%,"}]
  - text: It saves L-BFGS many evaluations too.
    section: Section 4, experiment A
    from: table2
    checks: [*scaling]
  - text: Descent depends more on scaling than L-BFGS does.
    section: Section 4, experiment A
    from: [table1, table2]
    checks:
      - spread: evaluations
        by: column
        of: table1
        over: table2
        rows: *dense
        at_least: 1
        what: the ratio of the worst w's evaluations to the best w's, descent's over L-BFGS's,
  - text: Scaling cures the runs in which descent fails by a step that is too short.
    section: Section 4, experiment A
    untestable: none of our runs of Table 1 fails in that way; those that fail reach the iteration limit
  - text: At a density of 0.1% the two methods perform alike.
    section: Section 4, experiment B
    from: table3
    checks: [{median: time, of: descent, over: L-BFGS, at_least: 0.5, at_most: 2, what: &time "the median ratio of descent's time to L-BFGS's"}]
  - text: With the scaling of Table 4, descent takes less time than L-BFGS.
    section: Section 4, experiment B
    from: table4
    checks: [{median: time, of: descent, over: L-BFGS, below: 1, what: *time}]
  - text: Descent may need more evaluations there.
    section: Section 4, experiment B
    from: table4
    checks: [{median: evaluations, of: descent, over: L-BFGS, at_least: 1, what: &evaluations "the median ratio of descent's evaluations to L-BFGS's"}]
  - text: Descent needs fewer evaluations as M gets denser.
    section: Section 4, experiment B
    from: table4
    checks: [{slope: evaluations, against: problem.density, of: descent, below: 0, what: the exponent of the density in its evaluations}]
    note: The paper changes w together with the density.
  - text: With up to 200 cones, descent is comparable to L-BFGS in time.
    section: Section 4, experiment C
    from: table5
    checks: [{median: time, of: descent, over: L-BFGS, rows: *up_to_200, at_most: 2, what: *time}]
  - text: With up to 200 cones, it is comparable in evaluations.
    section: Section 4, experiment C
    from: table5
    checks: [{median: evaluations, of: descent, over: L-BFGS, rows: *up_to_200, at_most: 2, what: *evaluations}]
  - text: With 500 cones, descent needs more evaluations than L-BFGS.
    section: Section 4, experiment C
    from: table5
    checks: [{mean: evaluations, of: descent, over: L-BFGS, rows: "500, 100", at_least: 1, what: "the ratio of descent's mean evaluations to L-BFGS's"}]
    note: &repeated The printed values of L-BFGS repeat the row above, so we cannot check this on them.
  - text: With 500 cones, it takes more time.
    section: Section 4, experiment C
    from: table5
    checks: [{mean: time, of: descent, over: L-BFGS, rows: "500, 100", at_least: 1, what: "the ratio of descent's mean time to L-BFGS's"}]
    note: *repeated
  - text: With 500 cones, beta = 0.1 is a great improvement on 0.3.
    section: Section 4, experiment C
    from: table6
    checks: [{mean: evaluations, of: beta=0.1, over: beta=0.3, at_most: 0.5, what: the ratio of the mean evaluations at beta = 0.1 to those at 0.3}]
    note: In the paper's table the gain comes from five hard problems; on the other five, beta = 0.1 needs more.
  - text: An iteration of descent costs very little.
    section: Section 3
    from: table5
    checks: [{median: time/evaluations, of: descent, over: L-BFGS, below: 1, what: "the median ratio of descent's time per evaluation to L-BFGS's"}]
  - text: The method does not work on the plain Fischer-Burmeister merit function.
    section: Section 1
    slow: true
    common: *planted
    columns: {without psi0: {solver.psi0: none}}
    readings: {both_gradients: {settings: {solver.gradients: both}, evidence: See Table 1.}}
    checks: [{share: converged, at_most: 0.5, what: the number of strongly monotone problems on which it converges without the term psi0}]
    note: With that term it converges on all of them; see the next claim.
  - text: It converges globally on monotone problems.
    section: Propositions 3.1 and 3.2
    slow: true
    common: {<<: *planted, solver.memory: 0}
    rows: {symmetric: {}, unsymmetric: {problem.asymmetry: 1}, singular: {problem.rank: 0.5}}
    columns: {descent: {}}
    checks: [{share: converged, at_least: 1, what: the number of monotone problems on which it converges}]
    choices: {iteration_limit: {text: with a million iterations allowed, settings: {solver.max_iterations: 1000000}}}
