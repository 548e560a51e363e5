# Synthetic, and UNSAFE on purpose: the table names one end of the crossover, but the ends are not paired.
format: 1
name: Paired points
tracks:
  UpWest: {ends: [boundary, P1A]}
  UpEast: {ends: [P1A, boundary]}
  DownWest: {ends: [boundary, P1B]}
  DownEast: {ends: [P1B, boundary]}
points:
  P1A: {section: T1, toe: UpWest, normal: UpEast, reverse: P1B}
  P1B: {section: T2, toe: DownEast, normal: DownWest, reverse: P1A}
signals:
  A: {from: UpWest, to: P1A}
  B: {from: UpEast, to: P1A}
  C: {from: DownWest, to: P1B}
  D: {from: DownEast, to: P1B}

routes:
  A-UpEast:
    entry: A
    exit: boundary
    sections: [T1, UpEast]
    points: {P1A: normal}
    conflicts: [A-DownEast, B-UpWest, D-UpWest]
  A-DownEast:
    entry: A
    exit: boundary
    sections: [T1, T2, DownEast]
    points: {P1A: reverse}
    conflicts: [A-UpEast, B-UpWest, C-DownEast, D-DownWest, D-UpWest]
    flank: {signals: [B, C]}
  B-UpWest:
    entry: B
    exit: boundary
    sections: [T1, UpWest]
    points: {P1A: normal}
    conflicts: [A-UpEast, A-DownEast, D-UpWest]
  C-DownEast:
    entry: C
    exit: boundary
    sections: [T2, DownEast]
    points: {P1B: normal}
    conflicts: [A-DownEast, D-DownWest, D-UpWest]
  D-DownWest:
    entry: D
    exit: boundary
    sections: [T2, DownWest]
    points: {P1B: normal}
    conflicts: [A-DownEast, C-DownEast, D-UpWest]
  D-UpWest:
    entry: D
    exit: boundary
    sections: [T2, T1, UpWest]
    points: {P1B: reverse}
    conflicts: [A-UpEast, A-DownEast, B-UpWest, C-DownEast, D-DownWest]
    flank: {signals: [C, B]}
