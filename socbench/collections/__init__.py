"""The public collections: what they hold, how to choose from them, and how to get the files."""
