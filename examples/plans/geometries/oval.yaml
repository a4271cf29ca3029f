description: An oval roof on its wall.
shape: spherical
span: 80.0
rise: 14.0
drum_height: 16.0
plan: {length: 120.0}
