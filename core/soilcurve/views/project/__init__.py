"""The project as one table: its columns, a row for each specimen, their order, and their plot."""
