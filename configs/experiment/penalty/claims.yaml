equation: &equation {problem: example, problem.name: penalty_5.1, tol: 1.0e-6, solver: penalty, solver.fixed: true, start: [0, 2]}
random: &random {problem: positive_definite, problem.n: 20, repeats: 10, tol: 1.0e-6, solver: penalty, solver.threshold: 1.0e-6}
functions: &functions
  phi1: {solver.function: phi1}
  phi2: {solver.function: phi2}
  phi3: {solver.function: phi3}
  phi4: {solver.function: phi4}
  phi5: {solver.function: phi5}
  phi6: {solver.function: phi6}
from_1: &from_1
  alpha_from_1: {settings: {solver.alpha: 1, solver.mu: 1.0e-6}, evidence: See Table 5.3.}
claims:
  - text: The error falls as 1 / alpha.
    section: Theorem 4.4, 5.1
    common: {<<: *equation, solver.mu: 1.0e-5}
    rows: {100: {solver.alpha: 100}, 400: {solver.alpha: 400}, 1600: {solver.alpha: 1600}, 6400: {solver.alpha: 6400}, 25600: {solver.alpha: 25600}, 102400: {solver.alpha: 102400}}
    columns: *functions
    readings:
      smaller_mu: {settings: {solver.mu: 1.0e-12}, evidence: The theorem asks for a mu that is small enough.}
    checks: [{slope: solution_error, against: solver.alpha, at_most: -0.9}]
    note: At a fixed mu, the bias alpha mu / 2 of phi6 grows.
  - text: Val is negative for a small mu, and changes its sign as mu falls.
    section: "5.1"
    common: {<<: *equation, solver.alpha: 1000}
    rows: {mu=0.5: {solver.mu: 0.5}, mu=0.0001: {solver.mu: 0.0001}}
    columns: {phi2: {solver.function: phi2}, phi5: {solver.function: phi5}}
    checks: [{median: gap, rows: mu=0.5, at_least: 0}, {median: gap, rows: mu=0.0001, below: 0}]
  - text: The start point hardly matters.
    section: "5.1"
    from: table5.4
    checks: [{spread: "|gap|", of: [phi2, phi5], at_most: 1.01}]
  - text: It works for a semidefinite matrix, and for several cones.
    section: "5.1"
    from: [table5.4, table5.5, table5.6]
    checks: [{share: converged, of: phi5, at_least: 1}]
  - text: phi5 is faster than phi2.
    section: "5.2"
    from: figure3
    checks:
      - {median: iterations, of: phi5, over: phi2, below: 1}
      - {median: time, of: phi5, over: phi2, below: 1}
  - text: phi2 is faster than phi6.
    section: "5.2"
    common: *random
    columns: {phi2: {solver.function: phi2}, phi6: {solver.function: phi6}}
    readings: *from_1
    checks: [{median: iterations, of: phi2, over: phi6, at_most: 0.95}]
  - text: phi6 is usable.
    section: "6"
    common: *random
    columns: {phi6: {solver.function: phi6}}
    readings: *from_1
    checks: [{share: converged, at_least: 0.9}]
  - text: phi2 is the best of phi1 to phi4.
    section: "5.1"
    common: *random
    columns: {phi1: {solver.function: phi1}, phi2: {solver.function: phi2}, phi3: {solver.function: phi3}, phi4: {solver.function: phi4}}
    checks: [{median: iterations, over: phi2, at_least: 1.05}]
    note: The paper cites this from earlier work.
  - text: The six functions are ordered at every point.
    section: (3.12)
    checks:
      - {descending: [phi3, phi1, phi5, phi2, unsmoothed, phi4], at_most: 1.0e-14}
      - {descending: [unsmoothed, phi6], at_most: 1.0e-14}
