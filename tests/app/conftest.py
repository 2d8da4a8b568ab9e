"""Fixtures for the window."""
