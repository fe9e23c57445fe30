"""The OpenFX plugin and the Nuke package: their nodes, their build, and installing them."""
