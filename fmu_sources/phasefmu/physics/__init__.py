"""The physics that the models are made of. It knows nothing of FMI."""
