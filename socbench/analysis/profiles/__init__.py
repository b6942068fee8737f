"""From a table of runs to performance profiles and summaries."""
