"""How fast the FMUs are, as ratios within one run: `python -m validation.benchmark`."""
