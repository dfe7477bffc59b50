"""Our own method, for every mix of switches: ruin and recreate under annealing. docs/search.md describes it."""

from iwlt_gis.solvers.search.method import compile_kernels, solve

__all__ = ["compile_kernels", "solve"]
