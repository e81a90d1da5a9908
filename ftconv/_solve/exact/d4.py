"""Knowledge compilation by d4, in child processes.

d4 cannot be interrupted and writes to standard output, so it never runs in this process.

Reference: Lagniez and Marquis, "An improved decision-DNNF compiler" (2017).
"""

import importlib.util
import json
import math
import os
import subprocess
import sys
import threading
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import psutil

from ftconv._budget import Budget
from ftconv._kernel.circuit import Circuit, compiled_circuit
from ftconv._logic.graph import Graph
from ftconv._logic.literals import (
    CONSTANT,
    FALSE,
    Literal,
    Node,
    is_negated,
    literal_of,
    node_of,
    substituted,
)
from ftconv._logic.modules import Module
from ftconv._logic.networks.as_gates import in_and_gates
from ftconv._walk import inputs_first

_FIRST_TURN = 4.0  # seconds of CPU, before a formula that has had no longer turn takes over
_TURN_GROWTH = 4
_POLL = 0.1  # seconds between looks at whether a turn is over


class AndGates(NamedTuple):
    """Numbered as in DIMACS: the variables count from 1, the gates follow them, and a minus negates."""

    variables: int
    gates: tuple[tuple[int, ...], ...]
    root: int

    def negated(self) -> "AndGates":
        """The formula that is true where this one is not."""
        return self._replace(root=-self.root)

    def rough_probability(self, of_variables: Sequence[float]) -> float:
        """What it would be if no gates shared an input."""
        values = [0.0, *of_variables]

        def value(signed: int) -> float:
            return values[signed] if signed > 0 else 1 - values[-signed]

        for inputs in self.gates:
            values.append(math.prod(map(value, inputs)))
        return value(self.root)


def formula_of(graph: Graph, module: Module, budget: Budget) -> tuple[AndGates, list[Node]] | None:
    """A module, and the leaf that each variable stands for; None if no gate is left. Raises Exhausted.

    The numbers follow a walk, so that modules of one shape give equal formulas whatever their leaves.
    """
    own = graph.copy()
    own.on_growth = budget.spend
    variables = {leaf: own.new_variable() for leaf in module.leaves}
    literals = {CONSTANT: FALSE} | {leaf: literal_of(variable) for leaf, variable in variables.items()}
    for gate in module.gates:
        literals[gate] = own.like(gate, substituted(own.inputs[gate], literals))
    root = in_and_gates(own, literals[module.node])
    walk = inputs_first([node_of(root)], own.input_nodes.__getitem__)
    used = [node for node in walk if not own.inputs[node]]
    gates = [node for node in walk if own.inputs[node]]
    if not gates:
        return None
    numbers = {node: number for number, node in enumerate([*used, *gates], start=1)}

    def signed(literal: Literal) -> int:
        number = numbers[node_of(literal)]
        return -number if is_negated(literal) else number

    inputs = tuple(tuple(map(signed, own.inputs[gate])) for gate in gates)
    leaves = {variable: leaf for leaf, variable in variables.items()}
    return AndGates(len(used), inputs, signed(root)), [leaves[variable] for variable in used]


class Compiler:
    """Compiles formulas, the smallest first, each in a process of its own and under a rising time limit."""

    def __init__(self, most_processes: int) -> None:
        self.circuits: dict[AndGates, Circuit] = {}
        """Those that are done. A formula on which d4 fails never appears."""
        self._most_processes = most_processes
        self._lock = threading.Lock()
        self._wanted: set[AndGates] = set()
        self._waiting: dict[AndGates, float] = {}  # with the length of the next turn
        self._running: dict[subprocess.Popen[bytes], AndGates] = {}
        self._threads: set[threading.Thread] = set()
        self._has_failed = False

    @staticmethod
    def is_available() -> bool:
        """Whether d4 runs here. Only Linux ends a child whose parent was killed."""
        return sys.platform == "linux" and importlib.util.find_spec("py_d4") is not None

    def submit(self, formula: AndGates) -> None:
        """Start on a formula, unless that was done before."""
        with self._lock:
            if formula in self._wanted or formula in self.circuits:
                return
            self._wanted.add(formula)
            self._waiting[formula] = _FIRST_TURN
            if len(self._threads) < self._most_processes:
                thread = threading.Thread(target=self._serve, daemon=True)
                thread.start()
                self._threads.add(thread)

    def withdraw(self, formula: AndGates) -> None:
        """Stop working on a formula, and forget its circuit."""
        with self._lock:
            self._wanted.discard(formula)
            self._waiting.pop(formula, None)
            self.circuits.pop(formula, None)
            for process, its_formula in self._running.items():
                if its_formula == formula:
                    process.kill()

    def processes(self) -> list[int]:
        """The ids of the children."""
        with self._lock:
            return [process.pid for process in self._running]

    def is_worth_waiting_for(self) -> bool:
        """Whether formulas wait for a process, and each so far was done within its first turn."""
        with self._lock:
            formulas = len(self._waiting) + len(self._running)
            return formulas > self._most_processes and not self._has_failed

    def close(self) -> None:
        """End the children, and drop what is not done."""
        with self._lock:
            self._wanted.clear()
            self._waiting.clear()
            for process in self._running:
                process.kill()
            threads = list(self._threads)
        for thread in threads:
            thread.join()

    def _serve(self) -> None:
        while started := self._start_next():
            process, formula, turn = started
            words = self._answer(process, formula, turn)
            with self._lock:
                del self._running[process]
                self._has_failed |= formula in self._wanted and not words
                if formula in self._wanted and words is None:
                    self._waiting[formula] = _TURN_GROWTH * turn
                elif formula in self._wanted and words:
                    self.circuits[formula] = compiled_circuit(words, formula.variables, Budget.unlimited())

    def _start_next(self) -> tuple[subprocess.Popen[bytes], AndGates, float] | None:
        """A child, its formula and the length of its turn. With None, the calling thread has retired."""
        script = Path(__file__).with_name("d4_child.py")
        with self._lock:
            while self._waiting:
                formula = min(self._waiting, key=lambda other: (self._waiting[other], len(other.gates)))
                turn = self._waiting.pop(formula)
                with suppress(OSError):  # without a compiler, the diagrams and the bounds still answer
                    process = subprocess.Popen(
                        [sys.executable, "-P", str(script), str(os.getpid())],
                        bufsize=0,
                        stdin=subprocess.PIPE,
                        stdout=subprocess.PIPE,
                        stderr=subprocess.DEVNULL,
                    )
                    self._running[process] = formula
                    return process, formula, turn
            self._threads.discard(threading.current_thread())
        return None

    def _answer(self, process: subprocess.Popen[bytes], formula: AndGates, turn: float) -> bytes | None:
        """What the child wrote; nothing if it failed; or None if it had to give way."""
        request = memoryview(json.dumps(formula).encode() + b"\n")
        with process:
            with suppress(OSError):  # the child has ended, as its status will tell
                while request and process.stdin:
                    request = request[process.stdin.write(request) :]
            while _cpu_seconds(process.pid) < turn or not self._is_due(turn):
                with suppress(subprocess.TimeoutExpired):
                    words, _ = process.communicate(timeout=_POLL)
                    return b"" if process.returncode else words
            process.kill()
        return None

    def _is_due(self, turn: float) -> bool:
        """Whether a formula waits that has not had a turn of this length."""
        with self._lock:
            return any(other <= turn for other in self._waiting.values())


def _cpu_seconds(pid: int) -> float:
    """Unlike the clock, this does not cut a turn short on a busy machine."""
    with suppress(psutil.Error):
        times = psutil.Process(pid).cpu_times()
        return times.user + times.system
    return 0.0
