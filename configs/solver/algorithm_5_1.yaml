# smoothing_newton without the two devices of its experiments.
uses: smoothing_newton
hqs: false
projection: false
