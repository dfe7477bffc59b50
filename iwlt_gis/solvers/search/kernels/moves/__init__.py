"""The ways to change a plan."""
