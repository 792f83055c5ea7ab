"""Plans and tables as CSV and XLSX files."""
