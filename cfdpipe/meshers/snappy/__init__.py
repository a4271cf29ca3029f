"""snappyHexMesh round any surface or scene, with our own wall layers."""
