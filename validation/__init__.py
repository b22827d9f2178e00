"""Evidence for the models: independent solvers, and comparisons with the papers."""
