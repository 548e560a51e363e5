# Synthetic. A train in T1 is foul of one in the next section, T2.
timing: {approach_release: 6, overlap_release: 4}
tracks:
  W: {ends: [boundary, T1]}
  T1: {ends: [W, T2], foul: [T2]}
  T2: {ends: [T1, T3]}
  T3: {ends: [T2, buffer]}
signals:
  A: {from: W, to: T1}
  B: {from: T1, to: T2}
  C: {from: T3, to: T2}
  D: {from: T2, to: T1}
routes:
  A-B: {entry: A, exit: B, sections: [T1], flank: {sections: [T2]}, conflicts: [D-W]}
  C-D: {entry: C, exit: D, sections: [T2]}
  D-W: {entry: D, exit: boundary, sections: [T1, W], conflicts: [A-B]}
