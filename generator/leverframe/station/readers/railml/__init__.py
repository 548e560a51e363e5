"""railML 2 and 3. Tags are matched by their local names, so every namespace and minor version is read."""
