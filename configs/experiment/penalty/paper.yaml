citation: >-
  Sun and Hao, "Two novel smooth-type algorithms for second-order cone linear complementarity
  problems", Appl. Anal. Optim. 8(2) (2024) 249-264.
finding: >-
  Exact at fixed parameters. The phi6 columns seem to start from alpha = 1, and the last digits of
  Tables 5.4-5.6 are rounding noise.
position: 5
readings_tried: 9
