"""Heat transfer, friction and void fraction, as pure functions of CasADi expressions or numbers."""
