"""Where the Cp of the loads comes from."""
