"""Every command. The command line, the Processing algorithms and the reference are all made from this list."""

from . import canals, compare, design, export, plans, quays, study

COMMANDS = {
    command.name: command
    for area in (study, canals, quays, plans, design, compare, export)
    for command in area.COMMANDS
}
