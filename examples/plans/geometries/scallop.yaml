description: A spherical cap of six lobes between grooves.
shape: spherical
span: 40.0
rise: 12.0
plan: {lobes: 6, depth: 0.12}
