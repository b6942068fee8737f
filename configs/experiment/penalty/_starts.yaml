row_heading: every entry of x0
common:
  problem: example
  tol: 1.0e-6
  fixed: true
  solver: penalty
  solver.threshold: 1.0e-6
  solver.mu: 1.0e-6
  show: {Val: "|gap|"}
  differs: the paper's Newton method is unstated; its Val moves with the start point, while the root of the equation does not
rows:
  "1": {start: "1*ones"}
  "-1": {start: "-1*ones"}
  "10": {start: "10*ones"}
  "-10": {start: "-10*ones"}
  "1e3": {start: "1e3*ones"}
  "1e6": {start: "1e6*ones"}
columns:
  phi2: {solver.function: phi2}
  phi5: {solver.function: phi5}
  phi6:
    solver.function: phi6
    differs: phi6 tends to -mu/2, so its bias alpha mu / 2 never shrinks and the gap stays above the threshold
  unsmoothed: {solver.function: unsmoothed}
