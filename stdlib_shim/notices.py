"""Wording for what a running program tells its user about files."""

import sys


def warn_user(message: str) -> None:
    print(f"warning: {message}", file=sys.stderr)


def cited(text: str, limit: int = 60) -> str:
    """Outside text, quoted for a message: short, on one line and free of control characters."""
    text = text if len(text) <= limit else text[:limit] + "..."
    return '"' + "".join(c if c.isprintable() else repr(c)[1:-1] for c in text) + '"'


def file_error(action: str, path: str, error: OSError) -> OSError:
    """An error of the same class as `error`, in plain words."""
    reason = (error.strerror or str(error)).lower()
    if isinstance(error, FileNotFoundError):
        reason = "there is no such file" if action == "read" else "there is no such folder"
    elif isinstance(error, IsADirectoryError):
        reason = "it is a folder"
    return type(error)(f"cannot {action} {cited(path, 300)}: {reason}")
