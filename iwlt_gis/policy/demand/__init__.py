"""Each business's demand, estimated from a survey of some of them."""
