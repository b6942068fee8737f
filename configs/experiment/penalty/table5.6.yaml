defaults: [_starts, _self_]
title: Example 5.5 from six start points.
common: {problem.name: penalty_5.5}
