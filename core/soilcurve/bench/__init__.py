"""From what was typed or weighed to checked numbers."""
