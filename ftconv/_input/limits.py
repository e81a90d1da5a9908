"""The largest input that is read. docs/commands.md states these figures."""

MOST_FILE_BYTES = 256 << 20  # a file, and also all includes or attachments of one together
MOST_NESTING = 200  # formulas, expressions, components and subgraphs inside one another
MOST_INCLUDE_DEPTH = 32
MOST_INCLUDES = 10_000
MOST_EDGES = 1_000_000  # `{a b c} -> {d e f}` multiplies


def too_large(what: str) -> str:
    return f"{what} is larger than the limit of {MOST_FILE_BYTES >> 20} MiB; split the model"


TOO_DEEP = (
    f"the nesting is deeper than the limit of {MOST_NESTING} levels; name the inner parts and refer to them"
)
