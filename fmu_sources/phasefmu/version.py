"""The release, apart from `__init__`, which names all of the package."""

__version__ = "0.1.0"
