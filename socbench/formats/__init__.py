"""Problem files: one reader per format, told apart by content."""

from socbench.formats.file import read, write

__all__ = ["read", "write"]
