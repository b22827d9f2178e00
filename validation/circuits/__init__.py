"""Evidence on the built-in circuits."""
