"""The command line."""

import argparse
import sys

from transpiler import pipeline, report
from transpiler.diagnostics import CompileError
from transpiler.emit.context import Options
from transpiler.reading import read_source


def main() -> int:
    arguments = sys.argv[1:]
    runs = arguments[:1] == ["run"]
    parser = argparse.ArgumentParser(prog="ul2py")
    parser.add_argument("file")
    parser.add_argument("-O", dest="fast", action="store_true")
    parser.add_argument("--pint", action="store_true")
    parser.add_argument("--dialect")
    options = parser.parse_args(arguments[runs:])
    analysis = pipeline.analyse(read_source(options.file)[0], options.dialect)
    try:
        if not runs:
            sys.stdout.write(pipeline.to_text(analysis, Options(fast=options.fast)))
            report.write(analysis.diagnostics, sys.stderr)
            return 0
        code, _ = pipeline.to_code(analysis, Options(not options.pint, False, False))
    except CompileError as error:
        report.write(error.diagnostics, sys.stderr)
        return 1
    sys.argv = [options.file]
    try:
        exec(code, {"__name__": "__main__"})
    except Exception as error:
        import traceback

        line = [f for f in traceback.extract_tb(error.__traceback__) if f.filename == options.file][
            -1
        ].lineno
        print(f"{options.file}:{line}: error: {error!r}", file=sys.stderr)
        return 1
    return 0
