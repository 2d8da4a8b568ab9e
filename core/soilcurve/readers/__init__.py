"""Reading projects, workbooks and delimited text."""
