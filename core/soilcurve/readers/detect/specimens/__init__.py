"""Working out which rows are which test on which specimen, once no question is open."""
