"""What a layout leaves open, and how the answers of the user edit it."""
