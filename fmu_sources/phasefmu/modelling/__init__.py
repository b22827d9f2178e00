"""What a model is written with: its variables and its equations."""
