"""The fault trees of many JSInp files as one set of gates, in which what is equal stands once."""

from ftconv._errors import Location, bad_input
from ftconv._formats.saphire.flags import PROCESS_FLAGS
from ftconv._formats.saphire.jsinp.document import Doubt, JsinpEvent, JsinpFile, JsinpSystem, JsinpTree
from ftconv._model.event_trees.plant import ProcessFlag, SuccessRule
from ftconv._model.model import Gate, unused_name
from ftconv._model.trees.formula import Connective, Formula, Term
from ftconv._walk import inputs_first

LOGIC_USED = "the logic of these fault trees is used where a gate names their placeholder"
_PLAIN_FLAGS = ("", "Z")  # Z marks the tree of an initiator, which its sequences ask like any other


class Forest:
    """Names the events and the gates. `taken` has the names that other files define as gates."""

    def __init__(self, documents: list[JsinpFile], taken: set[str], doubt: Doubt) -> None:
        self.gates: list[Gate] = []
        self.rules: dict[str, SuccessRule] = {}
        self._doubt = doubt
        developed = {
            document.system(number).name
            for document in documents
            for number, (tree, _) in document.trees.items()
            if tree.gates
        }
        events = {event.name for document in documents for event, _ in document.events.values()}
        systems = {system.name for document in documents for system, _ in document.systems.values()}
        self._taken = taken | events | systems
        self._renamed = {
            name: unused_name(f"{name}-PLACEHOLDER", self._taken) for name in sorted(developed & events)
        }
        self._formulas: dict[tuple[JsinpTree, tuple[str, ...]], Term] = {}
        self._gate_names: dict[tuple[int, Formula], str] = {}
        self._tops: dict[tuple[str, Term, SuccessRule | None], str] = {}
        self._top_names: set[str] = set()

    def name_of(self, event: JsinpEvent) -> str:
        """An event's own name, unless a tree with gates has it."""
        return self._renamed.get(event.name, event.name)

    def add(self, document: JsinpFile) -> tuple[dict[int, str], set[int]]:
        """Add a file's trees. Gives their names by id, and the ids of their events. Raises InputError."""
        names = {number: self.name_of(event) for number, (event, _) in document.events.items()}
        trees = {number: tree for number, (tree, _) in document.trees.items()}
        tree_of_placeholder = {tree.placeholder: tree.id for tree in trees.values() if tree.gates}

        def transfers(number: int) -> list[int]:
            inputs = tree_of_placeholder.keys() & trees[number].events
            return [tree_of_placeholder[event] for event in sorted(inputs)]

        def refuse(loop: list[int]) -> None:
            path = " -> ".join(document.system(number).name for number in loop)
            _, where = document.trees[loop[0]]
            raise bad_input(f"the fault trees form a loop: {path}; remove one of these references", where)

        tops: dict[int, str] = {}
        events: set[int] = set()
        inputs = dict(names)
        for number in inputs_first(trees, transfers, refuse):
            tree, where = document.trees[number]
            system = document.system(number)
            if missing := {tree.placeholder, *tree.events}.difference(names):
                message = (
                    f"the fault tree '{system.name}' uses event {min(missing)}, which is not in 'eventlist'"
                )
                raise bad_input(f"{message}; add it", where)
            for inner in transfers(number):
                self._doubt(LOGIC_USED, document.system(inner).name, where)
            key = (tree, tuple(map(inputs.__getitem__, tree.events)))
            if key not in self._formulas:
                self._formulas[key] = self._formula(tree, system, inputs, where)
            rule = self._rule(system, names[tree.placeholder], where)
            tops[number] = self._top(system.name, self._formulas[key], rule, where)
            events.update(set(tree.events).difference(tree_of_placeholder))
            if rule and rule.placeholder:
                events.add(tree.placeholder)
            if tree.gates:
                inputs[tree.placeholder] = tops[number]
                self._check_placeholder(document, tree, system)
        return tops, events

    def _check_placeholder(self, document: JsinpFile, tree: JsinpTree, system: JsinpSystem) -> None:
        placeholder, where = document.events[tree.placeholder]
        if placeholder.name.upper() != system.name.upper():
            self._doubt("the placeholder ('evid') has another name than the fault tree", system.name, where)
        if placeholder.process_flag not in ("", system.process_flag):
            what = "the process flag in 'gatet' is used, and not the other one in 'processf', for"
            self._doubt(what, system.name, where)
        if isinstance(placeholder.value, bool) and system.process_flag != ProcessFlag.PLACEHOLDER.value:
            what = "the logic of these fault trees is used, though their placeholder is set to true or false"
            self._doubt(what, system.name, where)

    def _rule(self, system: JsinpSystem, placeholder: str, where: Location) -> SuccessRule | None:
        flag = PROCESS_FLAGS.get(system.process_flag)
        if flag:
            return SuccessRule(flag, None if flag is ProcessFlag.COMPLEMENT else placeholder)
        if system.process_flag not in _PLAIN_FLAGS:
            what = f"the process flag {system.process_flag!r} is not applied to the fault trees"
            self._doubt(what, system.name, where)
        return None

    def _top(self, wanted: str, formula: Term, rule: SuccessRule | None, where: Location) -> str:
        """The gate for a tree, which is new if no file had the like. One that is its event needs none."""
        key = (wanted, formula, rule)
        if key in self._tops:
            return self._tops[key]
        name = wanted
        if wanted in self._top_names:
            name = unused_name(wanted, self._taken)
            self.gates.append(Gate(name, formula, label=f"Another version of {wanted}", where=where))
        elif formula != wanted:
            self.gates.append(Gate(name, formula, where=where))
        self._tops[key] = name
        self._top_names.add(name)
        if rule:
            self.rules[name] = rule
        return name

    def _formula(self, tree: JsinpTree, system: JsinpSystem, events: dict[int, str], where: Location) -> Term:
        """The formula of the top gate. The gates under it are added."""
        if not tree.gates:
            return events[tree.placeholder]
        names: dict[int, str] = {}

        def formula_of(number: int) -> Formula:
            gate = tree.gates[number]
            inputs = [_signed(names[inner], complemented) for inner, complemented in gate.gates]
            inputs += [_signed(events[event], complemented) for event, complemented in gate.events]
            return Formula(gate.connective, tuple(inputs), gate.needed)

        *inner_gates, top = self._gate_order(tree, system, where)
        for number in inner_gates:
            formula = formula_of(number)
            if (number, formula) not in self._gate_names:
                name = self._gate_names[number, formula] = unused_name(f"G{number}", self._taken)
                self.gates.append(Gate(name, formula, where=where))
            names[number] = self._gate_names[number, formula]
        return formula_of(top)

    def _gate_order(self, tree: JsinpTree, system: JsinpSystem, where: Location) -> list[int]:
        def inputs_of(number: int) -> list[int]:
            if number not in tree.gates:
                message = f"the fault tree '{system.name}' uses gate {number}, which is not in its 'gatelist'"
                raise bad_input(f"{message}; add it", where)
            return [inner for inner, _ in tree.gates[number].gates]

        def refuse(loop: list[int]) -> None:
            message = f"the gates of '{system.name}' form a loop: {' -> '.join(map(str, loop))}"
            raise bad_input(f"{message}; remove one of these references", where)

        order = inputs_first([tree.top], inputs_of, refuse)
        if len(order) < len(tree.gates):
            what = "gates that are not under the top gate ('gtid') are left out of the fault trees"
            self._doubt(what, system.name, where)
        return order


def _signed(name: str, complemented: bool) -> Term:
    return Formula(Connective.NOT, (name,)) if complemented else name
