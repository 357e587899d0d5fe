"""Reading formulas, and the algebra that every layer needs."""
