"""A logger's file as timed readings: its columns, their values, its pressure steps, and their thinning."""
