common:
  problem: sparse_affine
  tol: 1.0e-4
  solver.threshold: 1.0e-4
  show: {Nf: evaluations, time: time}
  marks: {iteration_limit: "*"}
  differs: >-
    tried: the density of N with three kinds of entries, both partial gradients in the direction,
    and the L-BFGS scaling as printed; none fits every table
notes:
  - A lone * is the iteration limit.
readings:
  as_coded:
    settings: {problem.density_of: "N", descent: {solver.gradients: both}, fb_lbfgs: {solver.scaling: printed}}
    evidence: >-
      The paper's seconds per evaluation fit the density of N; with it, the direction that uses
      both partial gradients and the L-BFGS scaling as printed came nearest to Tables 1 and 2.
  density_of_N:
    settings: {problem.density_of: "N"}
    evidence: The paper's seconds per evaluation are the same at 10, 50 and 80 %, as if M were full.
    extra: true
  normal_entries:
    settings: {problem.density_of: "N", problem.entries: normal, descent: {solver.gradients: both}, fb_lbfgs: {solver.scaling: printed}}
    evidence: MATLAB's sprandn draws normal entries, and Table 2 wants a larger M.
    extra: true
  positive_entries:
    settings: {problem.density_of: "N", problem.entries: positive, descent: {solver.gradients: both}, fb_lbfgs: {solver.scaling: printed}}
    evidence: MATLAB's sprand draws entries in (0, 1), and Table 2 wants a larger M.
    extra: true
