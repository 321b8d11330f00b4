"""Filters, windows and feature sets: pure functions of arrays."""
