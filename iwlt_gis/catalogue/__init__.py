"""The product described once: its commands, KPIs, colours and messages.

The plugin reads these modules too. So they run on Python 3.9, and import only the standard library and, relatively,
each other.
"""
