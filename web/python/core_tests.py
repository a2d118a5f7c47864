"""Run in Pyodide by web/test-core: pytest, on the Python files that the page ships."""

import os
import sys

# Each with what it needs, and a browser lacks.
LEFT_OUT = {
    "test_the_api_imports_no_spreadsheet_library": "processes",
    "test_the_solver_prints_nothing": "a terminal, to which scipy's HiGHS would print a line",
}


class Browser:
    def pytest_collection_modifyitems(self, items):
        for item in items:
            if need := LEFT_OUT.get(item.originalname):
                item.add_marker(pytest.mark.skip(reason=f"it needs {need}"))


sys.path[:0] = ["/site", "/tools"]
os.chdir("/repo")
os.environ["DTP_SEEDS"] = "4"

import numpy as np  # noqa: E402
import pytest  # noqa: E402

import dtp_xl  # noqa: E402

assert np.intp(0).itemsize == 4 and dtp_xl.__file__.startswith("/site/")
flags = "-p", "no:cacheprovider", "-p", "no:faulthandler", "--capture=sys", "-o", "addopts=-ra"
status = int(pytest.main([*flags, *globals()["arguments"]], [Browser()]))
