"""Fuzz one reader with atheris. It is run by hand: python tests/fuzz.py FORMAT FOLDER [libFuzzer options]

An input may be refused, but only with ftconv's own errors. One that loads must be analysed, and must go
to every format that can hold it and load again. Each finding becomes a case in formats/test_fuzz_findings.py.
"""

import sys
from contextlib import suppress
from pathlib import Path

WRITERS = ("ft", "xml", "json", "dot", "dft", "ftp", "tree-csv")
FIXTURES = Path(__file__).resolve().parent.parent / "fixtures"


def exercise(format, data):
    import ftconv
    from ftconv._formats.loading import load_sources
    from ftconv._model.model import Source
    from ftconv._output.conversion import converted

    def source(format, data):
        return Source(f"m.{format}", data, "data" if format == "csv" else "model", format, f"m.{format}")

    tree = [source("xml", (FIXTURES / "cooling.xml").read_bytes())] if format == "csv" else []
    try:
        model = load_sources([*tree, source(format, data)])
    except ftconv.InputError:
        return
    with suppress(ftconv.InputError):
        ftconv.render(ftconv.analyze(model, ftconv.Settings(time_limit=2, listed=5)), "json")
    for target in WRITERS:
        with suppress(ftconv.OutputError):
            load_sources([source(target, converted(model, "out", target, False, None)[0])])


def main(format, folder, *options):
    import atheris

    with atheris.instrument_imports(include=["ftconv._formats", "ftconv._model", "ftconv._formats.convert"]):
        import ftconv

        Path(folder).mkdir(exist_ok=True)
        for path in filter(Path.is_file, FIXTURES.iterdir()):
            for target in {format, *WRITERS}:  # all writers, so that they are instrumented too
                with suppress(ftconv.OutputError):
                    ftconv.save(path, seed := Path(folder, f"{path.stem}.{target}"))
                    if target != format:
                        seed.unlink()
    atheris.Setup([sys.argv[0], folder, *options], lambda data: exercise(format, data))
    atheris.Fuzz()


if __name__ == "__main__":
    main(*sys.argv[1:])
