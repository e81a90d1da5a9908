"""The child process of `d4.Compiler`. It is run as a script, and imports nothing of ftconv.

It reads one formula as a line of JSON, has d4 compile it, and writes the words of a `Circuit`: three for
each node, and then the edge to the root. Variable v is the leaf at node v.

d4 gives a decision-DNNF over the variables and the gates: the inputs of an AND share no variable, and those
of an OR exclude each other. The variables fix the value of every gate. So with the gates' literals left out
it is the formula over its variables alone, and the inputs of each OR still exclude each other.
"""

import ctypes
import gc
import json
import os
import resource
import signal
import sys
from array import array
from collections.abc import Callable
from functools import cache, reduce

_FALSE = 0
_TRUE = 1
_DISJOINT_OR = 1  # as in `_kernel/circuit.py`
_PR_SET_PDEATHSIG = 1
_FRAMES_A_VARIABLE = 20
_PAGE = str(1 << 22)  # bytes by which d4's cache grows; its own first page is 4 GB
_OPTIONS = {
    "spec": {"removeGates": True},  # forget the gates that no longer matter, as most soon do in a fault tree
    "cache": {"bucket": {"sizeFirstPage": _PAGE, "sizeAdditionalPage": _PAGE}},
    "branching": {
        "partialOrder": {"treeDecompositionMethod": "tree-width", "treeDecompositionerMethod": "flow-cutter"}
    },
}


class Nodes:
    """The nodes of a circuit, children first. Equal nodes are one."""

    def __init__(self, variables: int) -> None:
        self.words = array("I", [0, 0, 0])
        self._under = [0]  # for each node, its variables as bits
        self._known: dict[tuple[int, int, int], int] = {}
        for variable in range(1, variables + 1):
            self.words.extend((0, variable, 0))
            self._under.append(1 << variable)

    def both(self, a: int, b: int) -> int:
        """AND. Raises ValueError if the two share a variable, as their product would be wrong."""
        if _FALSE in (a, b):
            return _FALSE
        if _TRUE in (a, b):
            return b if a == _TRUE else a
        if self._under[a >> 1] & self._under[b >> 1]:
            raise ValueError("the inputs of an AND share a variable")
        return self._node(b, a, _FALSE)

    def either(self, a: int, b: int) -> int:
        """OR, of two that exclude each other."""
        if _FALSE in (a, b):
            return b if a == _FALSE else a
        if a == b or _TRUE in (a, b):
            raise ValueError("the inputs of an OR overlap")
        return self._node(_DISJOINT_OR, a, b)

    def _node(self, test: int, high: int, low: int) -> int:
        key = test, high, low
        if key not in self._known:
            under = self._under
            self._known[key] = 2 * len(under)
            under.append(under[test >> 1] | under[high >> 1] | under[low >> 1])
            self.words.extend(key)
        return self._known[key]


def circuit_words(nnf: str, variables: int) -> bytes:
    """A circuit from d4's text, whose lines are nodes (`o 1 0`) and arcs with literals (`1 2 -7 0`)."""
    nodes = Nodes(variables)
    kinds: dict[str, tuple[Callable[[int, int], int], int]] = {
        "o": (nodes.either, _FALSE),
        "f": (nodes.either, _FALSE),
        "a": (nodes.both, _TRUE),
        "t": (nodes.both, _TRUE),
    }
    leaves = {str(variable): 2 * variable for variable in range(1, variables + 1)}
    leaves |= {f"-{variable}": edge + 1 for variable, edge in leaves.items()}
    kind_of: dict[str, str] = {}
    arcs: dict[str, list[tuple[str, str]]] = {}
    for line in nnf.splitlines():
        first, second, literals = line.split(maxsplit=2)
        if first in kinds:
            kind_of[second], arcs[second] = first, []
        else:
            arcs[first].append((second, literals))

    @cache
    def all_of(literals: str) -> int:
        return reduce(nodes.both, filter(None, map(leaves.get, literals.split())), _TRUE)

    @cache
    def edge_to(name: str) -> int:
        join, neutral = kinds[kind_of[name]]
        inputs = [nodes.both(edge_to(child), all_of(literals)) for child, literals in arcs[name]]
        return reduce(join, inputs, neutral)

    root = edge_to("1")
    nodes.words.append(root)
    return nodes.words.tobytes()


def _compiled(variables: int, gates: list[list[int]], root: int) -> str:
    import py_d4

    def gate(kind: object, inputs: list[int], output: int) -> object:
        made = py_d4.Gate()
        made.gateType, made.inputs, made.output = kind, inputs, output
        return made

    formula = [gate(py_d4.GateType.AND, inputs, output) for output, inputs in enumerate(gates, variables + 1)]
    formula.append(gate(py_d4.GateType.CLAUSE, [root], 0))
    solver = py_d4.Solver(formula, variables + len(gates), py_d4.load_options_from_dict(_OPTIONS))
    return str(solver.compile().getNNFString())


def _main(parent: int) -> None:
    ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)  # end with the parent, however that ends
    if os.getppid() != parent:
        return
    gc.disable()  # nothing here is garbage, and looking for it is slow
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    with os.fdopen(os.dup(sys.stdout.fileno()), "wb") as answer:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # d4 logs there
        variables, gates, root = json.loads(sys.stdin.readline())
        sys.setrecursionlimit(sys.getrecursionlimit() + _FRAMES_A_VARIABLE * (variables + len(gates)))
        answer.write(circuit_words(_compiled(variables, gates, root), variables))


if __name__ == "__main__":
    _main(parent=int(sys.argv[1]))
