"""Random machines under random histories, to find where a model stalls: `python -m validation.campaign`."""
