citation: >-
  Chen and Pan, "A descent method for a reformulation of the second-order cone complementarity
  problem", manuscript of January 2007.
finding: >-
  Most counts differ and many instances have no solution. Several claims hold only with guesses at
  what was run.
position: 3
readings_tried: over 24
