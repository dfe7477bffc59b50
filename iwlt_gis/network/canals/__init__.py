"""Where each vessel class can sail, and what stops it."""
