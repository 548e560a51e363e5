# Synthetic. The nearest flank protection is a derailer on which the train itself stands.
signals:
  S1: {from: T1, to: D1}
  S2: {from: P1, to: T2}
  S3: {from: P2, to: P1}
points:
  P1: {toe: D1, normal: P2, reverse: T2, section: D1, length: 250}
  P2: {toe: T2, normal: T1, reverse: P1, length: 60}
derailers:
  D1: {ends: [P1, T1], length: 60}
tracks:
  T1: {ends: [D1, P2], length: 250}
  T2: {ends: [P1, P2], length: 30}
timing: {approach_release: 6, overlap_release: 4}
aspects: 4
level_crossings:
  LC: {section: P2}
