"""One exception for each exit code of the binary."""


class AlmanachError(Exception):
    """Any failure. Raised as such for what is neither bad input nor a failed control, such as a full disk."""

    exit_code: int = 1


class InputError(AlmanachError):
    """Bad usage or input."""

    exit_code = 2


class ControlError(AlmanachError):
    """A control failed, or an output is not as its run wrote it."""

    exit_code = 3


def error_for(exit_code: int, message: str) -> AlmanachError:
    for kind in (InputError, ControlError):
        if kind.exit_code == exit_code:
            return kind(message)
    error = AlmanachError(message)
    error.exit_code = exit_code
    return error
