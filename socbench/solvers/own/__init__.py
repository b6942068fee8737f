"""Our own solvers, `auto` and `path_newton`. From the top down:

auto          the order of routes; `routes` has the routes themselves
path_newton   runs attempts until one ends in a solution or a certificate
attempts      the order of attempts: starts, scalings and restarts
follow        one attempt's Newton iterations along the smoothing path, while they make progress
step          one iteration, over the operations of `small` (compiled) or `general`
path          the path's equation, and how its parameters move
"""
