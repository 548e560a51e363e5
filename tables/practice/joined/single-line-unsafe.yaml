# Synthetic, and UNSAFE on purpose: the east end has no link, so it sends trains without asking.
format: 1
name: A single line between two termini
join:
  stations: {West: ../link.yaml, East: unlinked.yaml}
  boundaries:
    - {West: Line, East: Line}
