description: A corner cupola. In this folder it is not taken for a dome to be solved alone.
shape: onion
span: 2.5
rise: 3.5
drum_height: 3.0
bulge: 1.35
ornament: {area: 0.25, height: 0.9, drag_coefficient: 2.0}  # example values: give your own
