# Synthetic. A train that stands at C on P2 reverse is foul of the main line, and one on P2 normal is not. So A-East
# needs T2 clear only when P2 lies reverse.
format: 1
name: Conditional locking
tracks:
  West: {ends: [boundary, Main]}
  Main: {ends: [West, East]}
  East: {ends: [Main, boundary]}
  Neck: {ends: [buffer, P2]}
  Dock: {ends: [P2, buffer]}
  Shed: {ends: [P2, buffer]}
points:
  P2: {section: T2, toe: Neck, normal: Shed, reverse: Dock, foul: {reverse: [Main]}}
signals:
  A: {from: West, to: Main}
  B: {from: Neck, to: P2}
  C: {from: P2, to: Dock}
  D: {from: P2, to: Shed}
  NoEast: {from: boundary, to: East, fixed: true}

routes:
  A-East:
    entry: A
    exit: boundary
    sections: [Main, East]
    conflicts: [B-C]
    conditional:
      - {when: {P2: reverse}, sections: [T2]}
  B-C: {entry: B, exit: C, sections: [T2], points: {P2: reverse}, conflicts: [A-East, B-D], flank: {sections: [Main]}}
  B-D: {entry: B, exit: D, sections: [T2], points: {P2: normal}, conflicts: [B-C]}
  C-Dock: {entry: C, exit: buffer, sections: [Dock]}
  D-Shed: {entry: D, exit: buffer, sections: [Shed]}
