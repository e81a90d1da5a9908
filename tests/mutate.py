"""Plant small faults, one at a time, and list those that no test finds. It is run by hand, on Linux:

    python tests/mutate.py NOTES.json ftconv/_analysis/figures/estimates.py --tests tests/analysis --seconds 5

No file is changed: each mutant lives in a forked process. It meets only the tests that reach its line, the
most promising first, until one fails or its seconds are up. NOTES.json keeps what was learnt, so that
another run goes on with the survivors, and with the tests that they have not met. Delete it when the
source changes.
"""

import argparse
import ast
import gc
import importlib
import inspect
import json
import os
import select
import signal
import time
import zlib
from collections import Counter
from pathlib import Path
from types import CodeType, FunctionType

import hypothesis
import pytest
from _pytest.runner import runtestprotocol
from mutations import functions_in, mutations_of

SLOWDOWN = 4  # a test that takes this many times as long as without the fault is taken to hang
LEAST_PATIENCE = 3.0  # seconds
OVERHEAD = 0.1  # seconds; added to the cost of a test when it is ranked, so that not only tiny ones run
PYTEST_OPTIONS = ["-q", "--tb=no", "--assert=plain", "-p", "no:cacheprovider"]


def code_under(code):
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield constant
            yield from code_under(constant)


class Source:
    """A module, whose functions can be given other code in place."""

    def __init__(self, path):
        self.path = path
        self.module = importlib.import_module(".".join(Path(path).with_suffix("").parts))
        self.tree = ast.parse(Path(path).read_text())
        self.functions = [
            found
            for found in gc.get_objects()
            if type(found) is FunctionType and found.__code__.co_filename == self.module.__file__
        ]

    def install(self, tree):
        compiled = compile(ast.fix_missing_locations(tree), self.module.__file__, "exec")
        by_place = {(code.co_qualname, code.co_firstlineno): code for code in code_under(compiled)}
        for function in self.functions:
            function.__code__ = by_place[function.__code__.co_qualname, function.__code__.co_firstlineno]

    def watch(self, reached):
        """Have each statement add its place to a set. That is far cheaper than tracing."""
        self.module._reach = reached.add
        tree = ast.parse(Path(self.path).read_text())
        for function in functions_in(tree):
            for node in list(ast.walk(function)):
                for field in ("body", "orelse", "finalbody"):
                    if isinstance(getattr(node, field, None), list):
                        setattr(node, field, list(self._with_probes(getattr(node, field))))
        self.install(tree)

    def _with_probes(self, statements):
        for statement in statements:
            yield from ast.parse(f"_reach('{self.path}:{statement.lineno}')").body
            yield statement


def passes(test):
    return not any(report.failed for report in runtestprotocol(test, log=False))


def key_of(test):
    """A test that was edited, or that gets another number of examples, counts as a new one."""
    key = f"{test.nodeid} {zlib.crc32(inspect.getsource(test.function).encode()):x}"
    if hypothesis.is_hypothesis_test(test.function):
        key += f" {hypothesis.settings().max_examples}"
    return key


class Campaign:
    """A pytest plug-in that runs the collected tests on each mutant."""

    def __init__(self, notes, paths, seconds, examples):
        self.notes = notes
        self.paths = paths
        self.seconds = seconds
        self.examples = examples
        known = json.loads(notes.read_text()) if notes.exists() else {}
        self.profiles = known.get("profiles", {})
        self.killers = known.get("killers", {})
        self.passed = known.get("passed", {})

    def pytest_sessionstart(self):
        phases = [hypothesis.Phase.explicit, hypothesis.Phase.generate]
        hypothesis.settings.register_profile(
            "unshrunk", hypothesis.settings(), phases=phases, max_examples=self.examples
        )
        hypothesis.settings.load_profile("unshrunk")

    def pytest_runtestloop(self, session):
        if session.testsfailed:
            pytest.exit("the tests cannot be collected")
        self.tests = {key_of(test): test for test in session.items if hasattr(test, "function")}
        sources = [Source(path) for path in self.paths]
        try:
            self.profile(sources)
            gc.freeze()
            for source in sources:
                self.mutate(source)
                self.save()
        finally:
            self.save()
        return True

    def save(self):
        known = {"profiles": self.profiles, "killers": self.killers, "passed": self.passed}
        self.notes.write_text(json.dumps(known))

    def profile(self, sources):
        """Learn what each test costs, and which statements it reaches."""
        reached = set()
        for source in sources:
            source.watch(reached)
        for key, test in self.tests.items():
            if not set(self.paths) <= set(self.profiles.get(key, {}).get("watched", ())):
                reached.clear()
                start = time.monotonic()
                if not passes(test):
                    self.say(f"{test.nodeid} fails without a fault, and is left out")
                    reached.clear()
                seconds = time.monotonic() - start
                self.profiles[key] = {"seconds": seconds, "reached": sorted(reached), "watched": self.paths}
        for source in sources:
            source.install(source.tree)
        # Hypothesis reads all local modules at its first use. No mutant should have to do that again.
        hypothesis.given(hypothesis.strategies.integers())(lambda number: None)()

    def mutate(self, source):
        tally = Counter()
        for function in functions_in(source.tree):
            for mutation in mutations_of(function):
                name = f"{source.path}:{mutation.line} {mutation.name}"
                tally["mutants"] += 1
                if name not in self.killers:
                    self.try_mutant(name, source, mutation)
                if name not in self.killers:
                    tally["survive"] += 1
                    left = len(self.ranked_tests(name, source, mutation))
                    self.say(f"{name}  [{len(self.passed[name])} tests passed, {left} not run]")
        self.say(f"== {source.path}: {tally['survive']} of {tally['mutants']} mutants survive")

    def say(self, line):
        os.write(1, f"{line}\n".encode())

    def ranked_tests(self, name, source, mutation):
        """First the cheap ones, and those that found faults nearby; last the variants of a property."""
        kills = Counter()
        for other, key in self.killers.items():
            if other.startswith(f"{source.path}:"):
                kills[key] += 10 if f" {mutation.function.name}: " in other else 1
        place, met = f"{source.path}:{mutation.line}", set(self.passed.setdefault(name, []))
        promise, variants = {}, Counter()
        for key, test in self.tests.items():
            profile = self.profiles[key]
            if place in profile["reached"]:
                if hypothesis.is_hypothesis_test(test.function):
                    variants[test.function] += 1
                chance = kills[key] + 1 / max(1, variants[test.function]) ** 2
                promise[key] = chance / (profile["seconds"] + OVERHEAD)
        return sorted(promise.keys() - met, key=lambda key: (-promise[key], key))

    def try_mutant(self, name, source, mutation):
        keys, seconds = [], self.seconds
        for key in self.ranked_tests(name, source, mutation):
            if self.profiles[key]["seconds"] <= seconds:
                seconds -= self.profiles[key]["seconds"]
                keys.append(key)
        if not keys:
            return
        reading, writing = os.pipe()
        child = os.fork()
        if not child:
            self.be_mutant(source, mutation, keys, writing)
        os.setpgid(child, child)  # so that the processes that it starts end with it
        os.close(writing)
        try:
            for key in keys:
                patience = LEAST_PATIENCE + SLOWDOWN * self.profiles[key]["seconds"]
                answered, _, _ = select.select([reading], [], [], patience)
                if not answered:
                    self.say(f"{name}  [taken as killed: {key} hangs]")
                if not answered or not os.read(reading, 1):
                    self.killers[name] = key
                    del self.passed[name]
                    return
                self.passed[name].append(key)
        finally:
            os.close(reading)
            os.killpg(child, signal.SIGKILL)
            os.waitpid(child, 0)

    def be_mutant(self, source, mutation, keys, pipe):
        """Write a byte for each test that passes, and end at the first that does not."""
        try:
            mutation.apply()
            source.install(source.tree)
            for key in keys:
                if not passes(self.tests[key]):
                    break
                os.write(pipe, b".")
        finally:
            os._exit(0)


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("notes", type=Path)
    parser.add_argument("sources", nargs="+", help="files to mutate, from the root of the checkout")
    parser.add_argument("--tests", nargs="+", default=["tests/analysis"])
    parser.add_argument("--seconds", type=float, default=5.0, help="of tests for each mutant")
    parser.add_argument("--examples", type=int, default=60, help="for each property")
    parser.add_argument("-k", default="", help="as for pytest")
    options = parser.parse_args()
    campaign = Campaign(options.notes, options.sources, options.seconds, options.examples)
    return pytest.main([*PYTEST_OPTIONS, "-k", options.k, *options.tests], plugins=[campaign])


if __name__ == "__main__":
    raise SystemExit(main())
