"""What any design gets: output folder, reports, formal exports and synthesis. It sees only a `Workflow`."""
