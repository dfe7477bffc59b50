"""Every command. The command line, the Processing algorithms and the reference are all made from this list."""

from . import canals, compare, export, plans, quays, study

COMMANDS = {
    command.name: command for area in (study, canals, quays, plans, compare, export) for command in area.COMMANDS
}
