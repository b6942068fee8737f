"""Our own solvers, `auto` and `path_newton`. From the top down:

auto          the order of routes; `routes` has the routes themselves
path_newton   runs attempts until one ends in a solution or a certificate
attempts      the order of attempts: starts, scalings and restarts
step          Newton's method along the smoothing path
path          the path's equation, and how its parameters move
"""
