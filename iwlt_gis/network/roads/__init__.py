"""Where each street vehicle can go."""
