"""Runs functions that are written in MATLAB or Julia. docs/languages.md has the protocol."""
