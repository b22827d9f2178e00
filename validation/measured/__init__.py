"""Comparisons with measured machines. The data are not part of the project: each script takes its path."""
