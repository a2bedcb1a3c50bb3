"""Precautionary advice: one F and one capture length for every draw, scored against them all."""
