"""What the Excel add-in and the Calc extension share: their commands, formulas and messages."""
