"""Factorisations and least squares: LAPACK, sparse LU, tiles and supernodes."""
