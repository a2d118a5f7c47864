"""What runs inside LibreOffice, as the package `dtp_xl_calc`.

LibreOffice has a Python of its own, which can be as old as 3.8 and has none of our libraries. So
these modules import only each other, `uno` and the standard library. They move cells and show
dialogs; the child process does the rest.
"""

# Stored workbooks name the formulas' service, so it stays as it is.
FORMULAS_SERVICE = "org.dtpxl.Formulas"
FORMULAS_INTERFACE = "org.dtpxl.XFormulas"
COMMANDS_SERVICE = "org.dtpxl.Commands"
URL_SCHEME = "org.dtpxl.command:"
