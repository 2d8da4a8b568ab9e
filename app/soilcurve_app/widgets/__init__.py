"""Widgets that show views and send edits to the document. They do no soil arithmetic."""
