"""Can these trains always finish, or keep circulating? docs/traffic.md describes the model.

scenario + ways + clearance (asked of the reference) -> model (a Petri net) -> states -> analysis -> story
"""
