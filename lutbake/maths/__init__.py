"""Every colour formula, written once in the kernel vocabulary."""
