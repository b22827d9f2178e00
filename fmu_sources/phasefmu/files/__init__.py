"""The files that users bring and take away: parameters in TOML, and tables in CSV."""
