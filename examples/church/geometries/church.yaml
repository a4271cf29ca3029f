description: A church with five onion domes on a hipped roof, each with a cross.
shape: onion
span: 7.0
rise: 9.0
drum_height: 6.0
bulge: 1.3
ornament: {area: 0.9, height: 1.8, drag_coefficient: 2.0}  # example values: give your own
base: {width: 18.0, depth: 18.0, height: 12.0, roof: hipped, pitch: 20}
surroundings:
  - {dome: parts/cupola.yaml, at: [6.5, 6.5, 12.4], name: north-east}
  - {dome: parts/cupola.yaml, at: [-6.5, 6.5, 12.4], name: north-west}
  - {dome: parts/cupola.yaml, at: [-6.5, -6.5, 12.4], name: south-west}
  - {dome: parts/cupola.yaml, at: [6.5, -6.5, 12.4], name: south-east}
wind: {speed: 28.0, z0: 0.3}
directions: [0, 45, 90, 135, 180, 225, 270, 315]
