# Synthetic. The last leg of the route has one section, so its overlap timer starts early.
timing: {approach_release: 6, overlap_release: 4}
tracks:
  W: {ends: [boundary, T0], length: 100}
  T0: {ends: [W, T1], length: 100}
  T1: {ends: [T0, P], length: 100}
  M: {ends: [P, buffer], length: 100}
  L: {ends: [P, buffer], length: 100}
points:
  P: {toe: T1, normal: M, reverse: L, length: 100}
signals:
  A: {from: W, to: T0}
  V: {from: T0, to: T1}
  B: {from: T1, to: P, overlap: 50}
routes:
  A-B: {entry: A, exit: B, via: [V], sections: [T0, T1], overlap: {sections: [P], points: {P: normal}}}
