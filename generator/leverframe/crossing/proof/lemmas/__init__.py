"""Why the controller is safe: the lemmas that make the goals inductive. Each is checked, none assumed."""
