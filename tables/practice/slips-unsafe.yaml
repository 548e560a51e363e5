# Synthetic, and UNSAFE on purpose: A-C calls the double slip the wrong way.
format: 1
name: Slips
tracks:
  UpWest: {ends: [boundary, X1]}
  DownWest: {ends: [boundary, X1]}
  UpEast: {ends: [X1, boundary]}
  Link: {ends: [X1, X2]}
  Spur: {ends: [buffer, X2]}
  DownEast: {ends: [X2, boundary]}
  Dock: {ends: [X2, buffer]}
slips:
  X1: {section: T1, type: double, a: [UpWest, Link], b: [DownWest, UpEast]}
  X2: {section: T2, type: single, a: [Link, DownEast], b: [Spur, Dock]}
signals:
  A: {from: UpWest, to: X1}
  B: {from: DownWest, to: X1}
  C: {from: Link, to: X2}
  D: {from: UpEast, to: X1}
  E: {from: Link, to: X1}
  F: {from: DownEast, to: X2}
  G: {from: Dock, to: X2}

routes:
  A-C:
    entry: A
    exit: C
    sections: [T1, Link]
    points: {X1: reverse}
    conflicts: [A-UpEast, B-UpEast, B-C, D-DownWest, D-UpWest, E-UpWest, E-DownWest, F-E, G-E]
    flank: {signals: [B, D]}
  A-UpEast:
    entry: A
    exit: boundary
    sections: [T1, UpEast]
    points: {X1: reverse}
    conflicts: [A-C, B-UpEast, B-C, D-DownWest, D-UpWest, E-UpWest, E-DownWest]
    flank: {signals: [E, B]}
  B-UpEast:
    entry: B
    exit: boundary
    sections: [T1, UpEast]
    points: {X1: normal}
    conflicts: [A-C, A-UpEast, B-C, D-DownWest, D-UpWest, E-UpWest, E-DownWest]
    flank: {signals: [A, E]}
  B-C:
    entry: B
    exit: C
    sections: [T1, Link]
    points: {X1: reverse}
    conflicts: [A-C, A-UpEast, B-UpEast, D-DownWest, D-UpWest, E-UpWest, E-DownWest, F-E, G-E]
    flank: {signals: [A, D]}
  C-DownEast:
    entry: C
    exit: boundary
    sections: [T2, DownEast]
    points: {X2: normal}
    conflicts: [C-Dock, F-E, G-Spur, G-E]
    flank: {signals: [G]}
  C-Dock:
    entry: C
    exit: buffer
    sections: [T2, Dock]
    points: {X2: reverse}
    conflicts: [C-DownEast, F-E, G-Spur, G-E]
    flank: {signals: [F]}
  D-DownWest:
    entry: D
    exit: boundary
    sections: [T1, DownWest]
    points: {X1: normal}
    conflicts: [A-C, A-UpEast, B-UpEast, B-C, D-UpWest, E-UpWest, E-DownWest]
    flank: {signals: [A, E]}
  D-UpWest:
    entry: D
    exit: boundary
    sections: [T1, UpWest]
    points: {X1: reverse}
    conflicts: [A-C, A-UpEast, B-UpEast, B-C, D-DownWest, E-UpWest, E-DownWest]
    flank: {signals: [E, B]}
  E-UpWest:
    entry: E
    exit: boundary
    sections: [T1, UpWest]
    points: {X1: normal}
    conflicts: [A-C, A-UpEast, B-UpEast, B-C, D-DownWest, D-UpWest, E-DownWest]
    flank: {signals: [B, D]}
  E-DownWest:
    entry: E
    exit: boundary
    sections: [T1, DownWest]
    points: {X1: reverse}
    conflicts: [A-C, A-UpEast, B-UpEast, B-C, D-DownWest, D-UpWest, E-UpWest]
    flank: {signals: [A, D]}
  F-E:
    entry: F
    exit: E
    sections: [T2, Link]
    points: {X2: normal}
    conflicts: [A-C, B-C, C-DownEast, C-Dock, G-Spur, G-E]
    flank: {signals: [G]}
  G-Spur:
    entry: G
    exit: buffer
    sections: [T2, Spur]
    points: {X2: normal}
    conflicts: [C-DownEast, C-Dock, F-E, G-E]
    flank: {signals: [C, F]}
  G-E:
    entry: G
    exit: E
    sections: [T2, Link]
    points: {X2: reverse}
    conflicts: [A-C, B-C, C-DownEast, C-Dock, F-E, G-Spur]
    flank: {signals: [F]}
