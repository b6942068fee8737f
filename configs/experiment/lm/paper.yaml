citation: >-
  A smoothing Levenberg-Marquardt method for the symmetric cone complementarity problem. Our text
  has no title page or authors.
finding: Once a misprint is mended the counts are close, but the fixed examples cannot be retraced.
position: 4
readings_tried: about 380,000
