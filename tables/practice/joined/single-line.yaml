# Synthetic. Two stations, proved together over a link that may be late or dead.
format: 1
name: A single line between two termini
join:
  stations: {West: ../link.yaml, East: ../link.yaml}
  boundaries:
    - {West: Line, East: Line}
