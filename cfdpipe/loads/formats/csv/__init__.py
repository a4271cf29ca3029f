"""Tables of nodes, bars and panels."""
