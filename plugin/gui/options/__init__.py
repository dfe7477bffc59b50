"""An option as a card, and what can be done with one."""
