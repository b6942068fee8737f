"""The compiled iterations of the methods that descend on a merit function."""
