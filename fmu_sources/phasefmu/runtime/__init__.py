"""Stepping a hybrid system, in Python and in C. Nothing here knows any physics."""
