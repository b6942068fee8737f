citation: >-
  A smoothing Levenberg-Marquardt method for the symmetric cone complementarity problem. Our text
  has no title page or authors.
method: Levenberg-Marquardt steps on a smoothed equation
finding: >-
  Its examples reproduce, but as published the method stalls on many monotone problems.
summary: >-
  The method takes Levenberg-Marquardt steps on a smoothed equation. We get all 11 iteration counts
  of Tables 1 and 2, and their residuals to about four digits, but only with one derivative's sign
  reversed and step rule (3.4) removed. As published, the method solves the paper's examples, but
  only 7 of our 20 strongly monotone problems. So three claims fail: global convergence, the
  quadratic rate where solutions are not isolated, and semidefinite cones. They fail under every
  variation that we tried, except that dropping rule (3.4) mends all three.
position: 2
readings_tried: about 380,000
deviations:
  smoothing:
    text: with 2 eps e under the root, as (1.2) prints it
    settings: {lm: {solver.smoothing: printed}}
  first_step:
    text: with a positive exponent in Step 3, as printed
    settings: {lm: {solver.first_step: shortened}}
  norm:
    text: in the paper's trace norm
    settings: {lm: {solver.norm: trace}}
choices:
  start_y:
    text: from y0 = F(x0)
    settings: {lm: {solver.start_y: F}}
  iteration_limit:
    text: with 3,000 iterations allowed
    settings: {lm: {solver.max_iterations: 3000}}
repairs:
  without_rule:
    text: without step rule (3.4)
    settings: {lm: {solver.rule_3_4: false}}
