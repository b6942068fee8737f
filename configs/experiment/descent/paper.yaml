citation: >-
  Chen and Pan, "A descent method for a reformulation of the second-order cone complementarity
  problem", manuscript of January 2007.
method: Descent on a merit function, without a Jacobian
finding: >-
  It converges, but random problems built as the text says do not give its counts.
summary: >-
  The method descends a merit function without a Jacobian, and the paper compares it with L-BFGS. We
  confirm that it converges on monotone problems. Random problems built as the text says do not give
  its counts, and none of our guesses at what else was run fits every table. No claim fails, but
  most of its comparisons with L-BFGS hold only under such a guess, so we are least sure of this
  paper.
position: 4
readings_tried: over 24
deviations:
  scaling:
    text: with the L-BFGS scaling as printed
    settings: {fb_lbfgs: {solver.scaling: printed}}
  one_product:
    text: one product with M serves a whole line search in our code
    bears_on: [time]
choices:
  density:
    text: with the density taken as that of N
    settings: {sparse_affine: {problem.density_of: "N"}}
