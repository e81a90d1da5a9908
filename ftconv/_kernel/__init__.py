"""The decision-diagram kernel: integers in, integers out. It knows nothing of models.

The modules are written in Cython's pure-Python syntax. The build compiles them where it can, and
the same source runs where it cannot. The `.pxd` file beside a module holds its C declarations and
the imports that stand under `if not cython.compiled` in the module itself.

An *edge* is twice a node's number, plus 1 if it is complemented. Node 0 is the terminal: edge 0 is
false, or the family of no sets; edge 1 is true, or the family that holds only the empty set.
A node's children always have lower numbers than it has.
"""

from ftconv._kernel import node_table


def is_compiled() -> bool:
    """Whether the kernel runs as machine code."""
    return not node_table.__file__.endswith(".py")
