"""Run by a release's own process: reads lines of arguments, and prints a line of JSON for each."""

import contextlib
import io
import json
import sys


def serve():
    from dtp_xl import cli

    print(json.dumps(cli.__file__), flush=True)
    for line in sys.stdin:
        printed = io.StringIO()
        with contextlib.redirect_stdout(printed), contextlib.redirect_stderr(io.StringIO()):
            cli.main(json.loads(line))
        print(json.dumps(json.loads(printed.getvalue())), flush=True)


if __name__ == "__main__":
    serve()
