"""PlanPro, the format in which DB's signalling is planned."""
