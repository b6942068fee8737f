defaults: [_starts, _self_]
title: means over 10 problems, from random start points.
start: random
