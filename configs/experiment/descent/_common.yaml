common:
  problem: sparse_affine
  tol: 1.0e-4
  solver.threshold: 1.0e-4
  show: {Nf: evaluations, time: time}
  marks: {iteration_limit: "*"}
  rounding: true
  differs: >-
    tried: the density of N with three kinds of entries, both partial gradients in the direction,
    the L-BFGS scaling as printed, and larger entries; none fits every table
notes:
  - >-
    Nf counts the evaluations of the merit function, and w divides M and q. A lone * is the limit of
    50,000 iterations; the paper's – is a step below 1e-16.
readings:
  scaled:
    settings: {problem.density_of: "N", problem.N_scale: 5.745, problem.q_scale: 10, descent: {solver.gradients: both}}
    evidence: >-
      With the density of N and both partial gradients in the direction, M times 33 and q times 10 came
      nearest to Tables 1 and 2. Tables 4-6 had been looked at too.
    chosen_on: all
  as_coded:
    settings: {problem.density_of: "N", descent: {solver.gradients: both}, fb_lbfgs: {solver.scaling: printed}}
    evidence: >-
      The paper's seconds per evaluation fit the density of N; with it, the direction that uses
      both partial gradients and the L-BFGS scaling as printed came nearest to Tables 1 and 2.
  shifted_normal:
    settings: {problem.density_of: "N", problem.entries: shifted_normal, descent: {solver.gradients: both}}
    evidence: >-
      With the density of N, normal entries of mean -1 and deviation 2 give Table 2's counts at 10 %
      with no fitted constant. The idea is an unconfirmed recollection of a sister paper. Two
      distributions of q, two L-BFGS scalings and 11 directions were tried on Tables 1 and 2.
  wider_uniform:
    settings: {problem.density_of: "N", problem.N_scale: 5, problem.q_scale: 5, descent: {solver.gradients: both}}
    evidence: Of the distributions that serve for both N and q, U(-5, 5) came nearest to Tables 1 and 2.
    extra: true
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
