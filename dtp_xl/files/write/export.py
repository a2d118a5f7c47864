"""Writes the model of today's cheapest plan as an LP or MPS file, for another solver."""

import contextlib
import os
import tempfile
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from dtp_xl.core.arrays import Floats, Ints
from dtp_xl.core.full_model import FullModel
from dtp_xl.core.lp.highs import Highs, too_wide
from dtp_xl.core.lp.whole.milp import Milp
from dtp_xl.errors import DtpError, InputError
from dtp_xl.files.write.atomic import check_writable, replacing
from dtp_xl.files.write.export_names import ExportNames

LAST_WORDS = {".lp": b"end", ".mps": b"ENDATA"}
SMALLEST_WEIGHT = 1e-9  # HiGHS drops a coefficient of this size or less


def check_format(path: Path) -> None:
    if path.suffix.lower() not in LAST_WORDS:
        raise InputError(f"--export cannot tell the format of {path}: end it in .lp or .mps.")


def check_export_path(path: Path, inputs: Sequence[Path], result: Path) -> None:
    for others, what in ((inputs, "an input"), ([result], "the result file")):
        if any(_is_same_file(path, other) for other in others):
            raise InputError(f"{path} is {what}: choose another name with --export.")
    if os.path.isfile(path) and not os.access(path, os.W_OK):
        raise InputError(
            f"{path} is read-only, and was not changed: choose another name with --export."
        )
    check_writable(path)


def _is_same_file(one: Path, other: Path) -> bool:
    if os.path.exists(one) and os.path.exists(other):
        return one.samefile(other)
    return os.path.realpath(one) == os.path.realpath(other)


def write_export(
    full: FullModel, path: Path, inputs: Sequence[Path] = (), ends: tuple[int, int] = (0, 1)
) -> None:
    """`ends` are the dimensions of the sources and of the destinations."""
    check_format(path)
    highs, suffix = _loaded(full, ExportNames(full, ends)), path.suffix.lower()
    with replacing(path, inputs) as stream, tempfile.TemporaryDirectory() as folder:
        draft = Path(folder, f"model{suffix}")
        # HiGHS gets a bare name: on Windows it may not open a path with letters beyond ASCII.
        with contextlib.chdir(folder):
            is_written = highs.write(draft.name)
        text = draft.read_bytes() if is_written else b""
        if not text[-16:].rstrip().endswith(LAST_WORDS[suffix]):  # HiGHS misses a full disk
            raise DtpError(
                f"{path} could not be written, and was not changed: make room in the folder "
                f"{tempfile.gettempdir()}."
            )
        stream.write(text)


def _loaded(full: FullModel, names: ExportNames) -> Highs:
    model, milp = full.model, full.milp
    rows, lower, upper, endings = _one_sided_rows(milp)
    matrix = milp.matrix.tocsr()[rows].tocsc()
    if (np.abs(matrix.data) <= SMALLEST_WEIGHT).any():
        raise too_wide()
    columns = np.zeros(milp.most.size), milp.most
    highs = Highs.of(model.sign * milp.prices + 0.0, matrix, (lower, upper), columns)
    highs.set_whole(np.flatnonzero(milp.whole))
    highs.set_objective(model.sign * model.constant + 0.0, model.maximize)
    highs.set_names(names.columns, names.rows(rows.tolist(), endings))
    return highs


def _one_sided_rows(milp: Milp) -> tuple[Ints, Floats, Floats, list[str]]:
    """The rows to write, with their bounds and the endings of their names.

    A bound that every plan meets is left out. A row with two bounds is written twice: HiGHS would
    split it under names that can clash in an LP file, and round one bound in an MPS file.
    """
    matrix, lower, upper = milp.matrix, milp.lower, milp.upper
    can_rise, can_fall = (
        np.bincount(matrix.indices[side], minlength=lower.size) > 0
        for side in (matrix.data > 0, matrix.data < 0)
    )
    is_exact = (lower == upper) & (can_rise | can_fall)
    has_least = ~is_exact & (lower > np.where(can_fall, -np.inf, 0))
    has_most = ~is_exact & (upper < np.where(can_rise, np.inf, 0))
    rows, sides = np.nonzero(np.stack([is_exact, has_least, has_most], axis=1))
    is_least, is_most = sides == 1, sides == 2
    endings = np.where((has_least & has_most)[rows], np.where(is_least, "_min", "_max"), "")
    return (
        rows,
        np.where(is_most, -np.inf, lower[rows]),
        np.where(is_least, np.inf, upper[rows]),
        endings.tolist(),
    )
