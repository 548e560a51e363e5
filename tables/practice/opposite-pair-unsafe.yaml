# Synthetic, and UNSAFE on purpose: C-DE calls P2 as though the two ends lay the same way.
format: 1
name: Ends that lie opposite ways
tracks:
  UW: {ends: [boundary, P1]}
  UE: {ends: [P1, boundary]}
  DW: {ends: [boundary, P2]}
  DE: {ends: [P2, boundary]}
points:
  P1: {section: T1, toe: UW, normal: UE, reverse: P2, paired: {P2: opposite}}
  P2: {section: T2, toe: DE, normal: P1, reverse: DW}
signals:
  A: {from: UW, to: P1}
  B: {from: UE, to: P1}
  C: {from: DW, to: P2}
  D: {from: DE, to: P2}

routes:
  A-UE: {entry: A, exit: boundary, sections: [T1, UE], points: {P1: normal}, conflicts: [B-UW, A-DE, D-UW]}
  B-UW: {entry: B, exit: boundary, sections: [T1, UW], points: {P1: normal}, conflicts: [A-UE, A-DE, D-UW]}
  C-DE: {entry: C, exit: boundary, sections: [T2, DE], points: {P2: normal}, conflicts: [D-DW, A-DE, D-UW]}
  D-DW: {entry: D, exit: boundary, sections: [T2, DW], points: {P1: normal}, conflicts: [C-DE, A-DE, D-UW]}
  A-DE:
    entry: A
    exit: boundary
    sections: [T1, T2, DE]
    points: {P1: reverse}
    conflicts: [A-UE, B-UW, C-DE, D-DW, D-UW]
    flank: {signals: [B, C]}
  D-UW:
    entry: D
    exit: boundary
    sections: [T2, T1, UW]
    points: {P2: normal}
    conflicts: [A-UE, B-UW, C-DE, D-DW, A-DE]
    flank: {signals: [B, C]}
