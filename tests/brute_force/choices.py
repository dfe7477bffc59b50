"""Each way to group things."""

from itertools import combinations, pairwise, product


def partitions(items):
    if not items:
        yield ()
        return
    first, *rest = items
    for size in range(len(rest) + 1):
        for others in combinations(rest, size):
            for more in partitions([item for item in rest if item not in others]):
                yield ((first, *others), *more)


def chains(items):
    """Each way to cut ``items``, in their order, into runs."""
    for cuts in product((False, True), repeat=len(items) - 1):
        edges = [0, *(at + 1 for at, is_cut in enumerate(cuts) if is_cut), len(items)]
        yield tuple(items[first:last] for first, last in pairwise(edges))
