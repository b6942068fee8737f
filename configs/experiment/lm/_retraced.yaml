common: {slack: 5}
notes:
  - IT and Iter count iterations. GAP is the norm of H at the end, ERO is |x.F(x)|, and CPU is in seconds.
readings:
  retraced:
    settings: {solver.eps_derivative: negated, solver.rule_3_4: false, replicates: 1}
    measures: {"|gap|": "|x_dot_y|"}
    columns: [LM]
    evidence: >-
      The derivative of phi in eps has the wrong sign, rule (3.4) is dropped, and ERO is |x.y|. Some
      380,000 variants were searched on Examples 5.1 and 5.2, and Example 5.3 suggested |x.y|.
