# Synthetic, and UNSAFE on purpose: the overlap of A-B does not lock P1.
format: 1
name: Overlap at a junction
timing: {overlap_release: 60}
tracks:
  Approach: {ends: [boundary, Platform], length: 600}
  Platform: {ends: [Approach, Beyond], length: 250}
  Beyond: {ends: [Platform, P1], length: 100}
  Branch: {ends: [BranchLine, P1], length: 250}
  BranchLine: {ends: [boundary, Branch], length: 600}
  Trunk: {ends: [P1, boundary], length: 600}
points:
  P1: {section: T1, toe: Trunk, normal: Beyond, reverse: Branch, length: 80}
signals:
  A: {from: Approach, to: Platform}
  B: {from: Platform, to: Beyond, overlap: 180}
  C: {from: BranchLine, to: Branch}
  D: {from: Branch, to: P1}
  E: {from: Trunk, to: P1}
  F: {from: Branch, to: BranchLine}
  G: {from: Platform, to: Approach}

routes:
  A-B:
    entry: A
    exit: B
    sections: [Platform]
    conflicts: [D-Trunk, E-G, E-F]
    overlap: {sections: [Beyond, T1]}
  B-Trunk:
    entry: B
    exit: boundary
    sections: [Beyond, T1, Trunk]
    points: {P1: normal}
    conflicts: [D-Trunk, E-G, E-F]
    flank: {signals: [D]}
  C-D:
    entry: C
    exit: D
    sections: [Branch]
    conflicts: [E-F]
  D-Trunk:
    entry: D
    exit: boundary
    sections: [T1, Trunk]
    points: {P1: reverse}
    conflicts: [A-B, B-Trunk, E-G, E-F]
    flank: {signals: [B], sections: [Beyond]}
  E-G:
    entry: E
    exit: G
    sections: [T1, Beyond, Platform]
    points: {P1: normal}
    conflicts: [A-B, B-Trunk, D-Trunk, E-F]
    flank: {signals: [D]}
  E-F:
    entry: E
    exit: F
    sections: [T1, Branch]
    points: {P1: reverse}
    conflicts: [A-B, B-Trunk, C-D, D-Trunk, E-G]
    flank: {signals: [B], sections: [Beyond]}
  F-BranchLine:
    entry: F
    exit: boundary
    sections: [BranchLine]
  G-Approach:
    entry: G
    exit: boundary
    sections: [Approach]
