"""Each module has `figures()`, which measures lutbake beside a peer and yields `Figure`s."""
