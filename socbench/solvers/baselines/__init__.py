"""The standard rivals. They are our implementations of known ideas, and no reproductions."""
