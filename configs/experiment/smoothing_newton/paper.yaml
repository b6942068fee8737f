citation: >-
  Chen, Sun and Sun, "Complementarity functions and numerical experiments on some smoothing Newton
  methods for second-order-cone complementarity problems", Comput. Optim. Appl. 25 (2003) 39-56.
method: Newton's method on smoothed optimality conditions
finding: >-
  Its iteration counts reproduce, and so do SDPT3's. No claim fails.
summary: >-
  The method is Newton's, applied to a smoothed form of a cone program's optimality conditions. On
  random problems it takes as many iterations as the paper says, and so does the real SDPT3. We
  confirm that it needs fewer than SDPT3, and depends less on its start. These counts hardly vary,
  so they show the right level and no more. The slowdown of the paper's penalised variant appears
  only with an inexact Jacobian. No claim fails, but those on time, on other cone sizes and on
  breakdowns stay open, since our own choices decide them.
position: 3
deviations:
  regularisation:
    text: without our regularisation of the Newton system
    settings: {smoothing_newton: {solver.regularisation: 0}}
  hqs:
    text: without our extension of the HQS device to cones
    settings: {smoothing_newton: {solver.hqs: false}}
  projection:
    text: without the projection (6.4), to which we add a tolerance
    settings: {smoothing_newton: {solver.projection: false}}
  z_bar:
    text: with z-bar as Step 0 prints it
    settings: {smoothing_newton: {solver.z_bar: printed}}
  language:
    text: our Algorithm 5.1 is compiled while SDPT3 runs in an interpreter
    bears_on: [time]
choices:
  normal_entries:
    text: with normally distributed entries in A
    settings: {dense_socp: {problem.entries: normal}}
  dual_slack:
    text: with SDPT3's dual slack started at c - A'y
    settings: {sdpt3: {solver.slack: residual}}
