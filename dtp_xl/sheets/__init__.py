"""A workbook as cells, and what their text can mean: what every host hands in."""
