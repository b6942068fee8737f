defaults: [_starts, _self_]
title: means over 10 problems, from x = 0.2e, y = 0.
start: 0.2e
