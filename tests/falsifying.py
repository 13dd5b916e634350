"""True results, with one claim at a time made false."""

import copy
from decimal import Decimal, localcontext

NO_CLAIMS = {
    "id",
    "problem",
    "format",
    "status",
    "reasons",
    "warnings",
    "source",
    "condition",
    "flags",
}


def move(enclosure, digit, side=1):
    """Shift both ends by one unit of that significant digit; of that decimal place for a zero."""
    if "inf" in enclosure["lo"]:
        enclosure.update(lo="1e9", hi="1e9")
        return
    with localcontext(prec=200):
        low, high = Decimal(enclosure["lo"]), Decimal(enclosure["hi"])
        step = side * Decimal(10) ** ((0 if low <= 0 <= high else low.adjusted()) + 1 - digit)
        enclosure.update(lo=str(low + step), hi=str(high + step))


def places(data, path=()):
    """The path of each enclosure, list and plain value that a record claims."""
    if isinstance(data, dict) and "lo" not in data:
        for key in data:
            if key not in NO_CLAIMS:
                yield from places(data[key], (*path, key))
        return
    yield path
    if isinstance(data, list):
        for index, item in enumerate(data):
            yield from places(item, (*path, index))


def falsifications(data, dice=None):
    """Pairs of a place and the record with that claim changed; shuffled if there are dice."""
    changes = [(place, variant) for place in places(data) for variant in (1, -1)]
    for (*parents, key), variant in dice.sample(changes, len(changes)) if dice else changes:
        changed = holder = copy.deepcopy(data)
        for parent in parents:
            holder = holder[parent]
        value = holder[key]
        if isinstance(value, dict) and (value["lo"], key) != ("inf", "complete_until"):
            move(value, 27, variant)
        elif isinstance(value, list) and value:
            holder[key] = value[:-1] if variant > 0 else [*value, value[0]]
        elif variant < 0:
            continue
        elif isinstance(value, bool):
            holder[key] = not value
        elif isinstance(value, int | str):
            holder[key] = value + 1 if isinstance(value, int) else "other"
        elif value is None:
            holder[key] = {"lo": "1", "hi": "1"}
        else:
            continue
        yield (*parents, key, variant), changed
