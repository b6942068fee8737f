defaults: [_starts, _self_]
title: means over 10 problems, from x = 1.0e, y = 0.
start: 1.0e
