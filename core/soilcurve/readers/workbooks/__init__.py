"""The workbooks that soilcurve writes itself: exports and bench sheets."""
