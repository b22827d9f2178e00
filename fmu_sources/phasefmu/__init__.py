"""Dynamic models of two-phase heat exchangers, exported as FMUs."""

__version__ = "0.1.0"
