"""The runs of the atlas, and its tests."""
