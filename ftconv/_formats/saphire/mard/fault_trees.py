"""The logic of the fault trees, from `.FTL` files."""

import re
from collections import Counter
from collections.abc import Container
from typing import NamedTuple

from ftconv._errors import Location, bad_input, some
from ftconv._formats.reading import Reference
from ftconv._formats.saphire.mard.syntax import MardRow, MardSection, Project
from ftconv._model.model import Gate
from ftconv._model.trees.formula import Connective, Formula, Term, problem_in

CONNECTIVES = {"AND": Connective.AND, "OR": Connective.OR, "NAND": Connective.NAND, "NOR": Connective.NOR}

_VOTE = re.compile(r"([0-9]{1,9})/([0-9]{1,9})")


class _WrittenGate(NamedTuple):
    """A gate as it is read. Its inputs may go on in further lines."""

    type: str
    inputs: list[str]
    where: Location


class _WrittenTree(NamedTuple):
    name: str
    gates: dict[str, _WrittenGate]
    where: Location


class FaultTrees:
    """All gates of a project. Raises InputError."""

    def __init__(self, project: Project) -> None:
        self._project = project
        self.transfers: dict[str, Location] = {}
        """The trees that other trees go on in."""
        self._trees = [self._tree(section) for section in project.sections("FTL")]
        self._local = self._local_names()

    def gates(self, events: Container[str], systems: Container[str]) -> dict[str, Gate]:
        """The gates by name. `events` are the project's, and `systems` those trees that sequences ask."""
        known = {name.upper() for tree in self._trees for name in tree.gates}
        gates: dict[str, Gate] = {}

        def term(word: str, tree: _WrittenTree, where: Location) -> Term:
            is_name = word.upper() in known or self._project.name(word) in events
            if word.startswith("/") and len(word) > 1 and not is_name:
                return Formula(Connective.NOT, (term(word[1:], tree, where),))
            return Reference.to(self._name_in(tree, self._project.name(word)), "event", where)

        for tree in self._trees:
            for written_name, written in tree.gates.items():
                name = self._name_in(tree, written_name)
                inputs = tuple(term(word, tree, written.where) for word in written.inputs)
                formula = _formula(name, written, inputs)
                if name in gates and name == tree.name and gates[name].formula != formula:
                    message = f"the tree '{name}' is defined at {gates[name].where} too; keep one"
                    raise bad_input(message, tree.where)
                gates[name] = Gate(name, formula, where=written.where)
        for tree in self._trees:
            is_asked = tree.name in systems or tree.name in self.transfers
            if is_asked and tree.gates and tree.name not in gates:
                gates[tree.name] = Gate(tree.name, self._only_top(tree), where=tree.where)
        return gates

    def _tree(self, section: MardSection) -> _WrittenTree:
        (name,) = section.subject("TREE")
        tree = _WrittenTree(self._project.name(name), {}, section.where)
        last = None
        for row in section.rows:
            last = self._add(row, tree, last)
        return tree

    def _add(self, row: MardRow, tree: _WrittenTree, last: str | None) -> str | None:
        """Read one line, and give the gate that the next may continue."""
        words = row.text.split()
        if last and words[0].upper() == "CONT":
            words.insert(0, last)
        if len(words) < 2 or row.text.endswith("="):
            raise bad_input("a gate is its name, its type and its inputs; ^EOS ends a tree", row.where)
        written, written_type, *inputs = words
        name = last if written == last else self._project.name(written)
        gate_type = written_type.upper()
        if gate_type == "TRAN":
            if inputs:
                raise bad_input(f"the transfer '{name}' takes no inputs; remove them", row.where)
            self.transfers.setdefault(name, row.where)
            return None
        if gate_type == "CONT":
            if name != last:
                raise bad_input(f"CONT must follow the gate '{name}' that it continues", row.where)
            tree.gates[name].inputs.extend(inputs)
        elif name in tree.gates:
            raise bad_input(
                f"the gate '{name}' is defined at {tree.gates[name].where} too; keep one", row.where
            )
        else:
            tree.gates[name] = _WrittenGate(gate_type, inputs, row.where)
        return name

    def _local_names(self) -> set[str]:
        """The gates that several trees define. They are one gate only if all such gates agree."""
        uses = Counter(name for tree in self._trees for name in tree.gates)
        versions = {
            (name, gate.type, frozenset(Counter(map(str.upper, gate.inputs)).items()))
            for tree in self._trees
            for name, gate in tree.gates.items()
        }
        if len(versions) == len(uses):
            return set()
        local = {name for name, count in uses.items() if count > 1}
        for tree in self._trees:
            for name in local.intersection(tree.gates) - {tree.name}:
                message = "several trees define a gate of one name, so each has its own, named TREE.GATE: {}"
                self._project.doubt(message, name, tree.gates[name].where, is_caveat=False)
        return local

    def _name_in(self, tree: _WrittenTree, name: str) -> str:
        is_local = name in self._local and name in tree.gates and name != tree.name
        return f"{tree.name}.{name}" if is_local else name

    def _only_top(self, tree: _WrittenTree) -> str:
        """The top of a tree that has no gate of its own name."""
        used = {word.upper().removeprefix("/") for gate in tree.gates.values() for word in gate.inputs}
        tops = [name for name in tree.gates if name.upper() not in used]
        if len(tops) != 1:
            raise bad_input(
                f"the tree '{tree.name}' has no single top among {some(tops or list(tree.gates))};"
                " give its top gate the name of the tree",
                tree.where,
            )
        return self._name_in(tree, tops[0])


def _formula(name: str, gate: _WrittenGate, inputs: tuple[Term, ...]) -> Formula:
    if gate.type in CONNECTIVES:
        formula = Formula(CONNECTIVES[gate.type], inputs)
    elif vote := _VOTE.fullmatch(gate.type):
        needed, count = map(int, vote.groups())
        if count != len(inputs):
            raise bad_input(
                f"the gate '{name}' is {gate.type} but has {len(inputs)} inputs; correct one", gate.where
            )
        formula = Formula(Connective.ATLEAST, inputs, needed)
    else:
        raise bad_input(
            f"the gate '{name}' has the type '{gate.type}', which is not read;"
            " use AND, OR, NAND, NOR, N/M or TRAN",
            gate.where,
        )
    if problem := problem_in(formula):
        raise bad_input(f"gate '{name}': {problem}", gate.where)
    return formula
