"""Reading files. `files.py` is the way in, and shows the stages in their order."""
