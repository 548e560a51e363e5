# Synthetic, and UNSAFE on purpose: A-East does not prove Neck clear. An omission of this kind led
# to a near collision at Cootamundra in 2009.
format: 1
name: A foul section
tracks:
  West: {ends: [boundary, P1]}
  Main: {ends: [P1, East]}
  East: {ends: [Main, boundary]}
  Neck: {ends: [P1, Siding], length: 20}
  Siding: {ends: [Neck, buffer]}
points:
  P1: {section: T1, toe: West, normal: Main, reverse: Neck, foul: {normal: [Neck]}}
signals:
  A: {from: West, to: P1}
  B: {from: East, to: Main}
  C: {from: Neck, to: P1}

routes:
  A-East:
    entry: A
    exit: boundary
    sections: [T1, Main, East]
    points: {P1: normal}
    conflicts: [A-Siding, B-West, C-West]
    flank: {signals: [C]}
  A-Siding:
    entry: A
    exit: buffer
    sections: [T1, Neck, Siding]
    points: {P1: reverse}
    conflicts: [A-East, B-West, C-West]
    flank: {signals: [B], sections: [Main]}
  B-West:
    entry: B
    exit: boundary
    sections: [Main, T1, West]
    points: {P1: normal}
    conflicts: [A-East, A-Siding, C-West]
    flank: {signals: [C], sections: [Neck]}
  C-West:
    entry: C
    exit: boundary
    sections: [T1, West]
    points: {P1: reverse}
    conflicts: [A-East, A-Siding, B-West]
    flank: {signals: [B], sections: [Main]}
