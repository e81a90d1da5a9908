"""The statements `fdep`, `wake`, `seq` and `mutex`, read and written."""

from ftconv._formats.equations.lines import spelled_name
from ftconv._formats.equations.spelling import INDENT, WIDTH, value_text
from ftconv._formats.equations.syntax import Directive, KeyValue
from ftconv._formats.equations.values import FileValues, single_value, single_word
from ftconv._input.keywords import SYNONYMS
from ftconv._input.quantities import required
from ftconv._input.tokens import TypingError, name_of, quoted, text_of, told_at
from ftconv._model.trees.dependency import Dependency, DependencyKind

_WORDS = {
    DependencyKind.FUNCTIONAL: "fdep",
    DependencyKind.STANDBY: "wake",
    DependencyKind.SEQUENCE: "seq",
    DependencyKind.EXCLUSION: "mutex",
}
_KINDS = {word: kind for kind, word in _WORDS.items()} | {"pdep": DependencyKind.FUNCTIONAL}
_WITH_A_TRIGGER = (DependencyKind.FUNCTIONAL, DependencyKind.STANDBY)
_FORMS = {
    "fdep": "fdep Trigger: A, B",
    "pdep": "pdep Trigger: A, B, probability=0.2",
    "wake": "wake Trigger: A, B",
    "seq": "seq A, B, C",
    "mutex": "mutex A, B",
}


def dependency_of(statement: Directive, values: FileValues) -> Dependency:
    """Raises TypingError."""
    keyword, heads, items = statement
    word = keyword.lower()
    kind = _KINDS[word]
    dependents = [item.key for item in items if not item.values]
    options = _options([item for item in items if item.values], kind)
    is_well_formed = len(heads) == 1 and dependents if kind in _WITH_A_TRIGGER else not dependents
    if not is_well_formed or (word == "pdep" and "q" not in options):
        raise TypingError(f"write this like {_FORMS[word]}", keyword)
    for head in heads:
        if head.description:
            raise TypingError('describe a dependency after its colon, with label="..."', head.description)
    inputs = tuple(values.reference(name, "event") for name in [*(head.name for head in heads), *dependents])
    dependency = Dependency(_default_name(kind, inputs), kind, inputs, where=values.where(keyword))
    if item := options.get("name"):
        dependency.name = name_of(single_word(item, "name=Supply"))
    if item := options.get("label"):
        dependency.label = text_of(single_word(item, 'label="Both pumps need power"'))
    if item := options.get("q"):
        with told_at(item.key):
            dependency.probability = required(values.quantity(single_value(item)), None, "probability")
    return dependency


def _options(items: list[KeyValue], kind: DependencyKind) -> dict[str, KeyValue]:
    allowed = ("name", "label", "probability") if kind is DependencyKind.FUNCTIONAL else ("name", "label")
    keys = {SYNONYMS.get(word, word) for word in allowed}
    options: dict[str, KeyValue] = {}
    for item in items:
        key = SYNONYMS.get(item.key.lower(), item.key.lower())
        if key not in keys:
            raise TypingError(f"{_WORDS[kind]} takes no {item.key}; use {', '.join(allowed)}", item.key)
        if options.setdefault(key, item) is not item:
            raise TypingError(f"{item.key} is given twice; keep one", item.key)
    return options


def _default_name(kind: DependencyKind, inputs: tuple[str, ...]) -> str:
    return f"{_WORDS[kind]}({', '.join(inputs)})"


def dependency_line(dependency: Dependency) -> str:
    """The statement, with a line for each part if one line is too short."""
    names = [spelled_name(name) for name in dependency.inputs]
    split = 1 if dependency.kind in _WITH_A_TRIGGER else len(names)
    heads, items = names[:split], names[split:]
    if dependency.probability != 1:
        items.append(f"probability={value_text(dependency.probability)}")
    if dependency.name != _default_name(dependency.kind, dependency.inputs):
        items.append(f"name={spelled_name(dependency.name)}")
    if dependency.label:
        items.append(f"label={quoted(dependency.label)}")
    parts = [*heads[:-1], f"{heads[-1]}: {items[0]}", *items[1:]] if items else heads
    line = f"{_WORDS[dependency.kind]} {', '.join(parts)}"
    return line if len(line) <= WIDTH else f"{_WORDS[dependency.kind]} " + f",\n{INDENT}".join(parts)
