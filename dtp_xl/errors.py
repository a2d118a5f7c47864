"""The errors that dtp-xl raises. Each message is written for the user and says what to do."""


class DtpError(Exception):
    """Base of every error that dtp-xl raises on purpose."""

    def details(self) -> dict[str, object]:
        """What stands beside the message in the JSON."""
        return {}


class InputError(DtpError):
    """The input is at fault. `cell` is the (sheet, A1 address) of the first fault, if known."""

    def __init__(self, message: str, cell: tuple[str, str] | None = None) -> None:
        super().__init__(message)
        self.cell = cell


class InfeasibleError(DtpError):
    """No plan meets the margins. `shortfalls` holds (dimension, item, amount short)."""

    def __init__(self, message: str, shortfalls: tuple[tuple[str, str, float], ...] = ()) -> None:
        super().__init__(message)
        self.shortfalls = shortfalls


class SolverError(DtpError):
    """The solver gave no answer that passes the optimality check."""
