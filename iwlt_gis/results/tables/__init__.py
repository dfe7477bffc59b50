"""Results for a spreadsheet."""
