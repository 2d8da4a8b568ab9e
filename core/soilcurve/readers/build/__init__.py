"""The third stage of an import: from a complete layout to specimens. It does as the layout says."""
