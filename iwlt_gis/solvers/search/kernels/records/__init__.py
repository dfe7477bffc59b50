"""The records that the kernels work on, and the words used for them."""
