defaults: [_scaling, _self_]
title: L-BFGS on scaled problems, n = 1000 in 10 cones.
common: {solver: fb_lbfgs}
