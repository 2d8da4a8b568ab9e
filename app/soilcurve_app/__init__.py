"""The window and the command line. Neither is a Python API."""
