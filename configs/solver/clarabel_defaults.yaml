# Clarabel as it comes: unscaled data, and tol as its own tolerance.
uses: clarabel
normalise: false
margin: 1.0
