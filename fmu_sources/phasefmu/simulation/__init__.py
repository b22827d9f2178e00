"""Running FMUs, on top of FMPy."""
