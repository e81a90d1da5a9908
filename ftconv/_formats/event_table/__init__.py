"""Event data as a table, which is laid over a model by name."""

HOLDS = ("rates", "laws", "lifetimes", "labels", "sources", "availability", "frequency unit")
