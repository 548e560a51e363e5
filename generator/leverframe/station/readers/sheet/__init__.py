"""A control table in a CSV file or a workbook, however its author has laid it out."""
