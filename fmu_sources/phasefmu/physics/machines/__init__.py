"""Compressor, valve and vessels, and the circuit that joins them to exchangers."""
