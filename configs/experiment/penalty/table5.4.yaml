defaults: [_starts, _self_]
title: Example 5.3 from six start points.
common: {problem.name: penalty_5.3}
readings: {early_stop: {chosen_on: all}, naive_phi6: {chosen_on: all}}
