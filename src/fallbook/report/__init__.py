"""Text, tables and figures for a page. What they are given is shown as text, never as markup."""

from fallbook.report.display import figure, frame, note, say, table, versus
from fallbook.report.slider import slider

__all__ = ["figure", "frame", "note", "say", "slider", "table", "versus"]
