"""What the pages share: the study, the proposal, the runs and the work in the background."""
