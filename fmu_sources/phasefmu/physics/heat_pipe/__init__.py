"""The parts of a closed, gravity-driven two-phase loop."""
