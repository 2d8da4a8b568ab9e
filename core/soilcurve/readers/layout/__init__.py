"""The layout: one frozen record of how a file is to be read, and the words in which it says so."""
