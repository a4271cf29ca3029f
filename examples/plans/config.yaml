models: [kOmegaSST]
sweeps:
  grooves:
    dome: scallop
    vary: {plan.depth: [0.03, 0.06, 0.12, 0.2]}
