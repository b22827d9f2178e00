"""From CasADi's expressions to C that skips the branches it does not take."""
