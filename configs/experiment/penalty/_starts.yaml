row_heading: every entry of x0
common:
  problem: example
  tol: 1.0e-6
  fixed: true
  solver: penalty
  solver.threshold: 1.0e-6
  solver.mu: 1.0e-6
  show: {Val: "|gap|"}
  differs: >-
    tried: alpha = 1 at the start, and a Newton method that stops early at five tolerances; the
    paper's Val moves with the start point in its last digits, as rounding does
notes:
  - Val is |x.F(x)| at the end. The paper's – is a Jacobian that is close to singular.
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
    differs: >-
      with alpha = 100 the bias alpha mu / 2 of phi6 keeps the gap above the threshold; tried: its
      naive formula, and alpha = 1 at the start, which gives the value but not every digit
  unsmoothed: {solver.function: unsmoothed}
readings:
  alpha_from_1:
    settings: {solver.alpha: 1}
    evidence: >-
      phi6 adds x1 alpha mu / 2 to Val, and in Table 5.3 its excess over the other columns is that
      of alpha mu = 1e-5, where the text's alpha = 100 gives 1e-3.
  rounding:
    settings: {solver.by_difference: true}
    ensemble: {solver.perturbation: 30}
    columns: [phi2, phi5, unsmoothed]
    evidence: >-
      The printed scatter has the size of rounding. So Phi- is formed as Phi+ less x, from 30 starts that
      are perturbed by 1 %, and a value fits if it lies in their range. This was the second guess.
    chosen_on: all
  rounding_from_1:
    settings: {solver.by_difference: true, solver.alpha: 1}
    ensemble: {solver.perturbation: 30}
    columns: [phi6]
    evidence: The same ensemble, from alpha = 1.
    chosen_on: all
  early_stop:
    settings: {solver.inner_tolerance: 1.0e-6}
    evidence: The paper's Val moves with the start point, as if its Newton method had stopped short.
    extra: true
  naive_phi6:
    settings: {solver.naive: true}
    evidence: Term by term, phi6 loses its bias once mu is lost to rounding.
    columns: [phi6]
    extra: true
