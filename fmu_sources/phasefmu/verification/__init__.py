"""The verification cases, and how an FMU is held against them."""
