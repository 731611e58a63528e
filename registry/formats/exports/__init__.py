"""The writers of GIS, CAD and spreadsheet files. `formats.writers` chooses among them."""
