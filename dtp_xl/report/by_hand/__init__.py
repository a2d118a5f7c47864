"""The working by hand in words and tableaux, for the sheet, the browser page and the JSON."""
