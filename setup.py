"""Compile the decision-diagram kernel. Where that fails, the same source is run as Python."""

import multiprocessing
import os
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext
from setuptools.errors import BaseError, CCompilerError

KERNEL = [
    "arrays",
    "circuit",
    "set_bounds",
    "sparse_sets",
    "mocus_rows",
    "node_table",
    "bdd",
    "breadth_first",
    "sifting",
    "zbdd",
    "products",
    "probability",
    "sensitivity",
    "precise_slopes",
    "families",
    "truncation",
    "residuals",
    "narrowing",
    "leaf_sweep",
    "layer",
    "frontier",
    "bonds",
    "failures",
    "state_space",
    "lumping",
]
# Without contraction, the bits are the same compiled or not. -fwrapv, Python's own flag, hinders vector code.
GCC_FLAGS = ["-O3", "-g0", "-ffp-contract=off", "-fno-wrapv"]
DIRECTIVES = {
    "language_level": 3,
    "boundscheck": False,
    "wraparound": False,
    "cdivision": True,
    # The kernel needs neither, and they are a fifth of the time of compiling.
    "binding": False,
    "auto_pickle": False,
}


def extensions() -> list[Extension]:
    """The kernel's modules, or none if FTCONV_PURE is set."""
    if os.environ.get("FTCONV_PURE"):
        return []
    flags = [] if os.name == "nt" else GCC_FLAGS
    sources = [
        Extension(f"ftconv._kernel.{name}", [f"ftconv/_kernel/{name}.py"], extra_compile_args=flags)
        for name in KERNEL
    ]
    return cythonize(
        sources, compiler_directives=DIRECTIVES, build_dir="build/cython", quiet=True, nthreads=translators()
    )


def translators() -> int:
    """How many processes turn the modules into C; 0 leaves it to this one.

    Only forked ones will do, as any other would run this script anew.
    """
    if multiprocessing.get_start_method() != "fork":
        return 0
    try:
        multiprocessing.Lock()
    except (ImportError, OSError):  # some containers have no semaphores
        return 0
    return min(os.cpu_count() or 0, len(KERNEL))


class AllOrNothing(build_ext):
    """The modules call each other in C, so one that fails to compile takes all others with it."""

    def run(self) -> None:
        self.parallel = os.cpu_count()
        in_place = self.inplace
        try:
            super().run()
        except (BaseError, CCompilerError) as error:
            self.warn(f"the kernel was not compiled, and will run as slow Python: {error}")
            for module in self.extensions:
                for self.inplace in {False, in_place}:
                    Path(self.get_ext_fullpath(module.name)).unlink(missing_ok=True)
            self.extensions = []


setup(ext_modules=extensions(), cmdclass={"build_ext": AllOrNothing})
