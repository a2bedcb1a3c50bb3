"""Advice on one effort and one mesh for several species."""
