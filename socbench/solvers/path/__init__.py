"""The parts of `path_newton`: scaling, path following, and the search around Coulomb friction."""
