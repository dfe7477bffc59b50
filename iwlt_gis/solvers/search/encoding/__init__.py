"""From a Problem to the kernels' tables, and from those to a Schedule."""
