citation: >-
  Sun and Hao, "Two novel smooth-type algorithms for second-order cone linear complementarity
  problems", Appl. Anal. Optim. 8(2) (2024) 249-264.
finding: Exact at fixed parameters. The phi6 columns were run from alpha = 1, it seems, and not from 100.
position: 5
readings_tried: 9
