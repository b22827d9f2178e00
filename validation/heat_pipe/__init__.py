"""The controllable heat pipe against the measurements of Cao et al."""
