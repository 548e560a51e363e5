# Synthetic. A derailer and a trap point protect the main line from two sidings.
format: 1
name: Flank protection
flank: required
tracks:
  West: {ends: [boundary, P1]}
  Middle: {ends: [P1, P2]}
  East: {ends: [P2, boundary]}
  Siding: {ends: [D1, buffer]}
  Yard: {ends: [buffer, P3]}
  Trap: {ends: [P3, buffer]}
points:
  P1: {section: T1, toe: West, normal: Middle, reverse: D1}
  P2: {section: T2, toe: East, normal: Middle, reverse: P3}
  P3: {section: T3, toe: Yard, normal: Trap, reverse: P2}
derailers:
  D1: {section: T4, ends: [P1, Siding]}
signals:
  A: {from: West, to: P1}
  B: {from: East, to: P2}
  C: {from: Siding, to: D1}
  D: {from: Yard, to: P3}

routes:
  A-East:
    entry: A
    exit: boundary
    sections: [T1, Middle, T2, East]
    points: {P1: normal, P2: normal}
    conflicts: [A-Siding, B-West, B-Yard, C-West, D-East]
    flank: {points: {D1: normal, P3: normal}}
  A-Siding:
    entry: A
    exit: buffer
    sections: [T1, T4, Siding]
    points: {P1: reverse, D1: reverse}
    conflicts: [A-East, B-West, C-West]
    flank: {points: {P2: reverse}, sections: [Middle]}
  B-West:
    entry: B
    exit: boundary
    sections: [T2, Middle, T1, West]
    points: {P2: normal, P1: normal}
    conflicts: [A-East, A-Siding, B-Yard, C-West, D-East]
    flank: {points: {P3: normal, D1: normal}}
  B-Yard:
    entry: B
    exit: buffer
    sections: [T2, T3, Yard]
    points: {P2: reverse, P3: reverse}
    conflicts: [A-East, B-West, D-Trap, D-East]
    flank: {points: {P1: reverse}, sections: [Middle]}
  C-West:
    entry: C
    exit: boundary
    sections: [T4, T1, West]
    points: {D1: reverse, P1: reverse}
    conflicts: [A-East, A-Siding, B-West]
    flank: {points: {P2: reverse}, sections: [Middle]}
  D-Trap:
    entry: D
    exit: buffer
    sections: [T3, Trap]
    points: {P3: normal}
    conflicts: [B-Yard, D-East]
    flank: {points: {P2: normal}}
  D-East:
    entry: D
    exit: boundary
    sections: [T3, T2, East]
    points: {P3: reverse, P2: reverse}
    conflicts: [A-East, B-West, B-Yard, D-Trap]
    flank: {points: {P1: reverse}, sections: [Middle]}
