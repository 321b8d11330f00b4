"""Run one chapter over a grid of parameters, on this machine or on a cluster."""
