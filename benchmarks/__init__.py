"""Speed and memory targets (`make bench`), and the comparison of all solvers (`make compare`)."""
