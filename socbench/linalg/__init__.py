"""The only package that factorises. `systems` builds on `factors`, and that on `matrices`."""
