"""A whole model in a table: a row for each gate, with its inputs or under its parent."""

HOLDS = (
    "gates",
    "negation",
    "connectives",
    "nesting",
    "constants",
    "house events",
    "common cause",
    "lifetimes",
    "expressions",
    "undeveloped",
    "labels",
    "gate labels",
    "sources",
    "measures",
    "availability",
    "frequency unit",
)
