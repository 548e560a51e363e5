"""Changes a control table one entry at a time, and asks the prover what each change does."""
