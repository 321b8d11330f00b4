"""The published methods, and ours."""
