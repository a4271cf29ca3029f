description: An onion with 16 ribs, on an octagonal drum.
shape: onion
span: 12.0
rise: 13.0
drum_height: 4.0
plan: {lobes: 16, depth: 0.05}
drum_plan: {sides: 8}
