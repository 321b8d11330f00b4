"""Thin layers on jupytext, papermill, nbval and Jupyter Book."""
