common:
  problem: sparse_affine
  tol: 1.0e-4
  solver.threshold: 1.0e-4
  show: {Nf: evaluations, time: time}
  marks: {iteration_limit: "*"}
  differs: neither reading of the generator matches the paper throughout
notes:
  - A lone * is the iteration limit. Columns marked (N) take the density as that of N, not of M.
