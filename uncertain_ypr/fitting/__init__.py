"""Growth, maturity and weight from measured fish. Arrays go in, and a best fit with joint draws comes out."""
