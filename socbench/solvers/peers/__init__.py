"""Adapters to other people's solvers. Each gets the problem as a ConicForm."""
