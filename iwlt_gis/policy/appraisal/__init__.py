"""Options against one today: whole costs, what the city gains, and how sure we are."""
