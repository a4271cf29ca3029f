"""What the meshers and the solver share: the domain, the grids, cell sizes and faces."""
