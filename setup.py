"""Compile the decision-diagram kernel. Where that fails, the same source is run as Python."""

import hashlib
import multiprocessing
import os
import shutil
import sysconfig
from pathlib import Path

import Cython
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


def fingerprint() -> str:
    """Of all that the compiled kernel depends on. pip's new folders make the times of files useless."""
    sources = sorted(path for path in Path("ftconv/_kernel").iterdir() if path.suffix in (".py", ".pxd"))
    tools = [Cython.__version__, sysconfig.get_config_var("EXT_SUFFIX"), os.getenv("CC"), os.getenv("CFLAGS")]
    contents = [path.read_bytes() for path in (Path("setup.py"), *sources)]
    return hashlib.sha256(repr([tools, contents]).encode()).hexdigest()[:16]


CACHE = Path("build/kernel") / fingerprint()
"""The modules that an earlier install has compiled from the same source, each under its full name."""


def extensions() -> list[Extension]:
    """The kernel's modules, or none if FTCONV_PURE is set."""
    if os.environ.get("FTCONV_PURE"):
        return []
    flags = [] if os.name == "nt" else GCC_FLAGS
    sources = [
        Extension(f"ftconv._kernel.{name}", [f"ftconv/_kernel/{name}.py"], extra_compile_args=flags)
        for name in KERNEL
    ]
    if all((CACHE / module.name).is_file() for module in sources):
        return sources
    shutil.rmtree(CACHE.parent, ignore_errors=True)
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

    def build_extension(self, module: Extension) -> None:
        built, cached = Path(self.get_ext_fullpath(module.name)), CACHE / module.name
        if cached.is_file():
            built.parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(cached, built)
            return
        super().build_extension(module)
        CACHE.mkdir(parents=True, exist_ok=True)
        unfinished = shutil.copy(built, f"{cached}.part")
        os.replace(unfinished, cached)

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
