"""Growth, maturity and weight from measured fish. Arrays go in, and a :class:`.fit.Fit` with joint draws comes out."""
