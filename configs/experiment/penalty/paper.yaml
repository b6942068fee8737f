citation: >-
  Sun and Hao, "Two novel smooth-type algorithms for second-order cone linear complementarity
  problems", Appl. Anal. Optim. 8(2) (2024) 249-264.
method: A sequence of smoothed penalty equations
finding: >-
  Most of Tables 5.1-5.3 reproduces to the printed digits. Two remarks on them do not hold.
summary: >-
  The method solves a sequence of smooth equations with a growing penalty. Its examples are fixed,
  and most of Tables 5.1-5.3 reproduces to the printed digits. Fourteen cells of Table 5.2 are,
  digit for digit, the results of other runs, and one remark that rests on such a cell fails. So
  does the remark that the error falls with the penalty for the smoothing function phi6; the paper's
  own table shows it rising. The error bound and the other claims on convergence hold, those on phi6
  only from a smaller penalty than the text gives. No randomness enters these findings.
position: 1
readings_tried: 9
deviations:
  code:
    text: the times are those of our own code for each function
    bears_on: [time]
choices:
  early_stop:
    text: with Newton's method stopped at a residual of 1e-6
    settings: {penalty: {solver.inner_tolerance: 1.0e-6}}
  by_difference:
    text: with the minus function formed as a difference
    settings: {penalty: {solver.by_difference: true}}
  naive:
    text: with phi6 evaluated term by term
    settings: {penalty: {solver.naive: true}}
