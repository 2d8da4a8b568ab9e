"""The second stage of an import: from sheets to a proposed layout. Every guess about a file is made here."""
