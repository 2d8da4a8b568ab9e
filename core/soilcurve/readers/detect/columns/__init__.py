"""Working out what a column holds, where its heading does not say it all."""
