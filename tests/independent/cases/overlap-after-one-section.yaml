# Synthetic. The overlap timer of a one-section route starts before the train is wholly in.
timing: {approach_release: 6, overlap_release: 4}
tracks:
  W: {ends: [boundary, T1], length: 100}
  T1: {ends: [W, P], length: 100}
  M: {ends: [P, buffer], length: 100}
  L: {ends: [P, buffer], length: 100}
points:
  P: {toe: T1, normal: M, reverse: L, length: 100}
signals:
  A: {from: W, to: T1}
  B: {from: T1, to: P, overlap: 50}
routes:
  A-B: {entry: A, exit: B, sections: [T1], overlap: {sections: [P], points: {P: normal}}}
