"""The findings, the reach and the matrices as files."""
