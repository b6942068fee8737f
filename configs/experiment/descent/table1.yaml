defaults: [_scaling, _self_]
title: Algorithm 3.1 on scaled problems, n = 1000 in 10 cones.
common: {solver: descent}
