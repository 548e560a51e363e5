"""The tests that a signal tester works through, as a testbench and as a workbook.

What they expect comes from the table and the layout. From the logic they take only the names of its ports.
"""
