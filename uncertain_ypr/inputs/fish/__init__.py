"""The sheets of fish to which growth, maturity and weight are fitted."""
