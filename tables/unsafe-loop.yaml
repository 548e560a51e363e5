# Synthetic, and UNSAFE on purpose: A-C and B-F both lead into Main, and neither lists the other.
format: 1
name: Passing loop with a missing conflict
timing: {point_throw: 14, approach_release: 120}

tracks:
  West: {ends: [boundary, P1], length: 800}
  Main: {ends: [P1, P2], length: 400}
  Loop: {ends: [P1, P2], length: 400}
  East: {ends: [P2, boundary], length: 800}
points:
  P1: {section: T1, toe: West, normal: Main, reverse: Loop, length: 40}
  P2: {section: T2, toe: East, normal: Main, reverse: Loop, length: 40}
signals:
  A: {from: West, to: P1}
  B: {from: East, to: P2}
  C: {from: Main, to: P2}
  D: {from: Loop, to: P2}
  E: {from: Loop, to: P1}
  F: {from: Main, to: P1}

routes:
  A-C:
    entry: A
    exit: C
    sections: [T1, Main]
    points: {P1: normal}
    conflicts: [A-D, E-West, F-West]
    flank: {signals: [E]}
  A-D:
    entry: A
    exit: D
    sections: [T1, Loop]
    points: {P1: reverse}
    conflicts: [A-C, B-E, E-West, F-West]
    flank: {signals: [F]}
  B-F:
    entry: B
    exit: F
    sections: [T2, Main]
    points: {P2: normal}
    conflicts: [B-E, C-East, D-East]
    flank: {signals: [D]}
  B-E:
    entry: B
    exit: E
    sections: [T2, Loop]
    points: {P2: reverse}
    conflicts: [A-D, B-F, C-East, D-East]
    flank: {signals: [C]}
  C-East:
    entry: C
    exit: boundary
    sections: [T2, East]
    points: {P2: normal}
    conflicts: [B-F, B-E, D-East]
    flank: {signals: [D]}
  D-East:
    entry: D
    exit: boundary
    sections: [T2, East]
    points: {P2: reverse}
    conflicts: [B-F, B-E, C-East]
    flank: {signals: [C]}
  E-West:
    entry: E
    exit: boundary
    sections: [T1, West]
    points: {P1: reverse}
    conflicts: [A-C, A-D, F-West]
    flank: {signals: [F]}
  F-West:
    entry: F
    exit: boundary
    sections: [T1, West]
    points: {P1: normal}
    conflicts: [A-C, A-D, E-West]
    flank: {signals: [E]}
