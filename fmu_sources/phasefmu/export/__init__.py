"""Turning a model into FMUs."""
