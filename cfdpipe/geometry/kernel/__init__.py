"""Build solids in gmsh, and cover them with triangles."""
