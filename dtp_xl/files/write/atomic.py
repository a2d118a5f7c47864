"""Writes a file so that a failure at any moment leaves the old one whole."""

import contextlib
import errno
import functools
import operator
import os
import secrets
import shutil
import sys
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import IO

from dtp_xl.errors import DtpError, InputError


def lock_file(path: Path) -> Path | None:
    """The file by which Excel or LibreOffice shows that it has `path` open."""
    marks = (path.with_name(f"~${path.name}"), path.with_name(f".~lock.{path.name}#"))
    return next((mark for mark in marks if os.path.exists(mark)), None)


def check_writable(path: Path) -> None:
    if not os.path.isdir(path.parent):
        raise InputError(f"The folder {path.parent} does not exist: create it, or choose another.")
    if os.path.isdir(path):
        raise InputError(f"{path} is a folder: give a file name.")
    if os.path.exists(path) and (mark := lock_file(path)):
        raise InputError(
            f"{path} is open in Excel or LibreOffice, and was not changed: close it and try again "
            f"(or, if it is closed, delete {mark.name})."
        )
    if os.path.exists(path) and not os.access(path, os.W_OK):
        raise InputError(f"{path} is read-only, and was not changed: choose another file with -o.")


def _copy_metadata(old: Path, new: Path, allowed: int) -> None:
    """As far as the drive and the user's rights go."""
    status = old.stat()
    if sys.platform != "win32":
        for owner in (-1, status.st_uid):  # the group can be kept where the owner cannot
            with contextlib.suppress(OSError):
                os.chown(new, owner, status.st_gid)
    with contextlib.suppress(OSError):
        shutil.copystat(old, new)  # with the extended attributes
        os.utime(new)
    with contextlib.suppress(OSError):
        os.chmod(new, status.st_mode & allowed)


@contextlib.contextmanager
def replacing(
    path: Path, sources: Sequence[Path] = (), aside: Path | None = None
) -> Iterator[IO[bytes]]:
    """A stream whose content takes the place of `path` once the block has ended well.

    Nobody may read it who may not read the `sources`. The old file is moved to `aside`, if given.
    """
    check_writable(path)
    target = Path(os.path.realpath(path))
    draft = target.with_name(f".dtp-xl-{secrets.token_hex(4)}.tmp")
    try:
        modes = (os.stat(one).st_mode | 0o600 for one in (*sources, target) if os.path.exists(one))
        allowed = functools.reduce(operator.and_, modes, 0o777)
        with open(
            draft, "xb", opener=lambda name, flags: os.open(name, flags, allowed & 0o666)
        ) as stream:
            yield stream
            stream.flush()
            os.fsync(stream.fileno())
        if target.exists():
            _copy_metadata(target, draft, allowed)
            if aside is not None:
                shutil.copy2(target, aside)
        os.replace(draft, target)
    except PermissionError:
        raise InputError(
            f"{path} could not be written, and was not changed: close it in Excel, or choose a "
            "folder that you may write to."
        ) from None
    except OSError as error:
        reason = "the disk is full" if error.errno == errno.ENOSPC else error.strerror or error
        raise DtpError(f"{path} could not be written, and was not changed: {reason}.") from None
    finally:
        with contextlib.suppress(OSError):
            draft.unlink()
