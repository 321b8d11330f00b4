"""Splits by person, event matching, intervals and verdicts."""
