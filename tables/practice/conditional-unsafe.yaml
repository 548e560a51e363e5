# Synthetic, and UNSAFE on purpose: A-East lacks its conditional entry.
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
  B-C: {entry: B, exit: C, sections: [T2], points: {P2: reverse}, conflicts: [A-East, B-D], flank: {sections: [Main]}}
  B-D: {entry: B, exit: D, sections: [T2], points: {P2: normal}, conflicts: [B-C]}
  C-Dock: {entry: C, exit: buffer, sections: [Dock]}
  D-Shed: {entry: D, exit: buffer, sections: [Shed]}
