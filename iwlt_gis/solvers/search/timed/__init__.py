"""The course of the search for any problem."""
