"""What would change a vessel class's reach: the seasons, a single measure, a survey, another hull."""
