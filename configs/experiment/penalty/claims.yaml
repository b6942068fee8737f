claims:
  - text: For a small enough mu, the error is at most C / alpha.
    section: Theorem 4.4
    common: {problem: example, problem.name: penalty_5.1, fixed: true, tol: 1.0e-6, solver: penalty, solver.fixed: true, start: [0, 2], solver.mu: 1.0e-12}
    rows: {100: {solver.alpha: 100}, 400: {solver.alpha: 400}, 1600: {solver.alpha: 1600}, 6400: {solver.alpha: 6400}, 25600: {solver.alpha: 25600}, 102400: {solver.alpha: 102400}}
    columns:
      phi1: {solver.function: phi1}
      phi2: {solver.function: phi2}
      phi3: {solver.function: phi3}
      phi4: {solver.function: phi4}
      phi5: {solver.function: phi5}
      phi6: {solver.function: phi6}
    checks: [{slope: solution_error, against: solver.alpha, at_most: -0.9, what: &slope "the exponent of alpha in the error with {}"}]
    note: We take mu = 1e-12 on Example 5.1.
  - text: With phi2 and phi5, the error falls as alpha grows.
    section: Section 5.1, on Table 5.1
    from: table5.1
    checks: [{slope: solution_error, against: solver.alpha, by: column, of: [phi2, phi5], below: 0, what: *slope}]
  - text: With phi6 too, the error falls as alpha grows.
    section: Section 5.1, on Table 5.1
    from: table5.1
    checks: [{slope: solution_error, against: solver.alpha, by: column, of: phi6, below: 0, what: *slope}]
    table_disagrees: its error for phi6 rises from 0.0082 at alpha = 400 to 0.18 at 102,400
    note: The sentence names no function. At a fixed mu, phi6 has a bias of alpha mu / 2, which grows.
  - text: Every value of x.F(x) in Table 5.1 is negative.
    section: Section 5.1
    from: table5.1
    checks: [{largest: gap, by: column, of: table5.1, below: 0, what: the largest of them}]
  - text: As mu falls, x.F(x) turns from positive to negative.
    section: Section 5.1, on Table 5.2
    from: table5.2
    checks:
      - {median: gap, of: mu=0.5, at_least: 0, what: &gap "the median of x.F(x) over the three functions at {}"}
      - {median: gap, of: mu=0.0001, below: 0, what: *gap}
    note: The paper calls this the overall situation. With phi6 it is negative at every mu.
  - text: With phi5, x.F(x) is already negative at mu = 0.1.
    section: Section 5.1, on Table 5.2
    from: table5.2
    checks: [{largest: gap, of: mu=0.1, rows: phi5, below: 0, what: its value there}]
    note: The printed value, -0.007322, is that of mu = 0.01.
  - text: The method asks little of its start point.
    section: Section 5.1, on Tables 5.3 and 5.4
    from: [table5.3, table5.4]
    checks: [{share: converged, of: [phi2, phi5, unsmoothed], at_least: 1, what: "the number of runs from six starts that converge with {}"}]
  - text: It applies to a matrix that is only positive semidefinite.
    section: Section 5.1, Example 5.3
    from: table5.4
    checks: [{share: converged, of: phi5, at_least: 1, what: &converging "the number of runs that converge with {}"}]
  - text: It applies to products of cones.
    section: Section 5.1, Examples 5.4 and 5.5
    from: [table5.5, table5.6]
    checks: [{share: converged, of: phi5, at_least: 1, what: *converging}]
  - text: phi6 can be used to solve the problem.
    section: Section 6
    from: [table5.3, table5.4, table5.5]
    checks: [{share: converged, of: phi6, at_least: 1, what: *converging}]
    note: Example 5.5 is left out, since the paper reports that phi6 fails there.
  - text: phi5 takes less time than phi2.
    section: Section 5.2
    from: figure3
    checks: [{median: time, of: phi5, over: phi2, below: 1, what: &times "the median ratio of their times"}]
    note: The paper does not specify its 40 problems. On ours the two take equally many iterations.
  - text: phi2 takes less time than phi6.
    section: Section 5.2
    from: figure3
    checks: [{median: time, of: phi2, over: phi6, below: 1, what: *times}]
    note: At the stated parameters phi6 does not converge, and a failure counts as an infinite time.
  - text: The six smoothing functions are ordered at every point.
    section: Inequality (3.12)
    checks:
      - {descending: [phi3, phi1, phi5, phi2, unsmoothed, phi4], at_most: 1.0e-14}
      - {descending: [unsmoothed, phi6], at_most: 1.0e-14}
