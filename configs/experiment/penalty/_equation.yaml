# One penalty equation of Example 5.1, at fixed alpha and mu.
measures_in_rows: true
common:
  problem: example
  problem.name: penalty_5.1
  tol: 1.0e-6
  fixed: true
  solver: penalty
  solver.fixed: true
  start: [0, 2]
  show: {Err: solution_error, Val: gap}
notes:
  - Err is the distance from the solution, and Val is x.F(x).
rows:
  phi2: {solver.function: phi2}
  phi5: {solver.function: phi5}
  phi6: {solver.function: phi6}
