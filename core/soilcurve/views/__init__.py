"""What each tab shows, described without Qt, so that the window, the report and the workbook agree."""
