# Synthetic. The shunt route ends in a section where a standing train is foul of its path.
signals:
  S1: {from: T3, to: D1}
  S2: {from: T2, to: P1}
  S3: {from: boundary, to: D1}
points:
  P1: {toe: T3, normal: T2, reverse: T1, length: 250}
tracks:
  T1: {ends: [buffer, P1], section: P1, length: 60}
  T2: {ends: [boundary, P1], length: 250}
  T3: {ends: [D1, P1], section: P1, length: 250, foul: [D1]}
derailers:
  D1: {ends: [boundary, T3], length: 100}
timing: {approach_release: 6, overlap_release: 4}
aspects: 3
routes:
  S1-D1: {entry: S1, exit: boundary, sections: [D1], points: {D1: reverse}, approach: [P1], conflicts: [S2-S1, S3-T2, S3-P1]}
  S2-S1: {entry: S2, exit: S1, sections: [P1], points: {P1: normal}, approach: [T2], conflicts: [S1-D1, S3-T2, S3-P1], flank: {sections: [D1]}}
  S3-T2: {entry: S3, exit: boundary, sections: [D1, P1, T2], points: {D1: reverse, P1: normal}, approach: [], conflicts: [S1-D1, S2-S1, S3-P1]}
  S3-P1: {entry: S3, exit: buffer, sections: [D1, P1], points: {D1: reverse, P1: reverse}, approach: [], conflicts: [S1-D1, S2-S1, S3-T2], flank: {signals: [S2]}, class: shunt}
