"""The moving-boundary channel, its wall and what lies outside the wall."""
