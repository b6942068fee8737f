claims:
  - text: Newton's method needs far fewer iterations than projection.
    section: Section 4
    from: table1
    checks: [{median: iterations, of: Newton, over: projection, at_most: 0.5}]
  - text: Projection needs under 100 iterations.
    section: Section 4
    from: table1
    checks: [{median: iterations, of: projection, below: 100}]
