# SCS on its dense LAPACK back end (SCS 3.3 or later).
uses: scs
linear_solver: cpu_dense
