"""A plan on the water, minute by minute: what its vessels pass, and where they meet."""
