"""The railway that the logic controls, and the properties that it must keep.

Trains and properties come from the layout. Were they taken from the table, an omission in the table
would be an omission in the proof as well.
"""
