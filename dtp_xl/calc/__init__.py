"""The LibreOffice Calc extension, the process that works for it, and how it is installed."""
