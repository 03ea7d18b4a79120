"""What a run leaves behind: tables, pictures, exports and the report."""
