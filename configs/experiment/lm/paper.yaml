citation: >-
  A smoothing Levenberg-Marquardt method for the symmetric cone complementarity problem. Our text
  has no title page or authors.
finding: >-
  A wrong sign and a dropped rule give the printed counts. As published, the method often stalls.
position: 4
readings_tried: about 380,000
