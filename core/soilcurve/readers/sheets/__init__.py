"""The first stage of an import: from bytes to sheets of cells, whatever the format."""
