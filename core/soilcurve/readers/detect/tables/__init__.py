"""Finding where the tables and the labelled values of a sheet are."""
