"""What to do about an installation that cannot work."""

REINSTALL = "Close Excel and run: dtp-xl addin install"
CLOSE_EXCEL = "Close Excel completely, then run the command again."
COMMAND_LINE = "Ask your administrator; dtp-xl run works without Excel."
X64_PYTHON = (
    "On Windows on ARM the formulas need an x64 Python; the buttons work as they are. Install "
    'dtp-xl again with "uv tool install --python cpython-3.13-windows-x86_64-none".'
)
MAC_ACCESS = (
    "Run the command again, and allow the terminal to access data from other apps. If macOS no "
    "longer asks, allow it in System Settings > Privacy & Security > Full Disk Access."
)
