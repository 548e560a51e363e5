"""The proofs: of the warning-time arithmetic, and of the logic that the HDL elaborates to."""
