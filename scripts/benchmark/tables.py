"""The benchmarks print Markdown tables, to be pasted into docs/benchmarks."""

from collections.abc import Iterable


def print_row(*cells: object) -> None:
    print(f"| {' | '.join(map(str, cells))} |", flush=True)


def print_headings(*headings: object) -> None:
    print_row(*headings)
    print("|---" * len(headings) + "|", flush=True)


def print_table(headings: Iterable[object], rows: Iterable[Iterable[object]]) -> None:
    """Each row is printed as soon as it is known."""
    print_headings(*headings)
    for row in rows:
        print_row(*row)
    print()
