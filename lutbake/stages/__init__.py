"""The stages that a pipeline is made of. Each declares its settings once."""
