"""The entries, by paper. Importing a module enters its claims."""

from importlib import import_module

from extremal.ledger.entry import ENTRIES, Entry

_MODULES = (
    "g2009",
    "gz2014_theorems",
    "gz2014_second_order",
    "gz2014_higher_orders",
    "gz2014_designs",
    "gz2016a_decomposition",
    "gz2016a_cubic",
    "gz2016a_examples",
    "gz2016b_general",
    "gz2016b_equidistant",
    "gz2016b_examples",
)


def all_entries() -> list[Entry]:
    modules = [import_module(f"{__name__}.{name}").__name__ for name in _MODULES]
    return sorted(ENTRIES, key=lambda entry: modules.index(entry.gather.__module__))
