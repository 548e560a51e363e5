# Synthetic. B's overlap runs over P and into its paired end Q, which then lies against the train.
timing: {approach_release: 6, overlap_release: 4}
tracks:
  W: {ends: [boundary, T1], length: 100}
  T1: {ends: [W, T2], length: 100}
  T2: {ends: [T1, P], length: 100}
  S1: {ends: [P, buffer], length: 100}
  S2: {ends: [Q, buffer], length: 100}
  E: {ends: [Q, buffer], length: 100}
points:
  P: {toe: Q, normal: T2, reverse: S1, length: 30, paired: [Q]}
  Q: {toe: E, normal: S2, reverse: P, length: 30}
signals:
  A: {from: W, to: T1}
  B: {from: T2, to: P, overlap: 50}
routes:
  A-B: {entry: A, exit: B, sections: [T1, T2], overlap: {sections: [P], points: {P: normal}}}
