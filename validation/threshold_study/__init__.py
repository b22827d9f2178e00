"""How the thresholds at which a zone vanishes and returns affect the condenser's accuracy and stiffness.

The study follows Giovannini and Lorenzini, Switching criteria analysis for a condenser moving boundary model.
"""
