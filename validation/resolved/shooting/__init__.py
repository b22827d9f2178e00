"""A coarse solver that cannot fail to converge: every equation in it is linear, or has one unknown and a bracket."""
