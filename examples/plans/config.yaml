models: [kOmegaSST]
