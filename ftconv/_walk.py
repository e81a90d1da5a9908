"""Walking a directed graph without recursion, so that depth is no limit."""

from collections.abc import Callable, Hashable, Iterable
from typing import TypeVar

_Node = TypeVar("_Node", bound=Hashable)


def inputs_first(
    roots: Iterable[_Node],
    inputs: Callable[[_Node], Iterable[_Node]],
    on_loop: Callable[[list[_Node]], None] | None = None,
) -> list[_Node]:
    """Every node under `roots`, once, each after its inputs.

    An input that closes a loop is passed over, and `on_loop` is given the loop.

    >>> inputs_first("a", {"a": "bc", "b": "c", "c": ""}.get)
    ['c', 'b', 'a']
    """
    order: list[_Node] = []
    finished: dict[_Node, bool] = {}
    path: list[_Node] = []
    pending = [iter(roots)]
    while pending:
        for node in pending[-1]:
            if node not in finished:
                finished[node] = False
                path.append(node)
                pending.append(iter(inputs(node)))
                break
            if on_loop and not finished[node]:
                on_loop([*path[path.index(node) :], node])
        else:
            pending.pop()
            if path:
                finished[path[-1]] = True
                order.append(path.pop())
    return order
