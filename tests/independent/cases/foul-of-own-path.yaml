# Synthetic. T4 is foul of T2, two sections back along the only path.
signals:
  S1: {from: T1, to: T2}
  S2: {from: T2, to: T1, automatic: true}
  S3: {from: T4, to: T1}
tracks:
  T1: {ends: [T2, T4], length: 100}
  T2: {ends: [T1, T3], length: 60}
  T3: {ends: [T2, T4], length: 250}
  T4: {ends: [T3, T1], length: 60, foul: [T2]}
timing: {approach_release: 6, overlap_release: 4}
flank: required
aspects: 3
level_crossings:
  LC: {section: T3}
