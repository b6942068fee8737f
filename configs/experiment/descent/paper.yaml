citation: >-
  Chen and Pan, "A descent method for a reformulation of the second-order cone complementarity
  problem", manuscript of January 2007.
finding: Most counts differ, no reading fits every table, and many instances have no solution.
position: 3
readings_tried: over 24
