# Synthetic. With no approach locking, a driver who cannot stop at A runs on with nothing locked beyond B.
timing: {approach_release: 6, overlap_release: 4}
tracks:
  W: {ends: [boundary, T1], length: 100}
  T1: {ends: [W, T2], length: 100}
  T2: {ends: [T1, P], length: 100}
  M: {ends: [P, buffer], length: 100}
  L: {ends: [P, buffer], length: 100}
points:
  P: {toe: T2, normal: M, reverse: L, length: 100}
signals:
  A: {from: W, to: T1}
  B: {from: T2, to: P, overlap: 50}
routes:
  A-B: {entry: A, exit: B, sections: [T1, T2], approach: [], overlap: {sections: [P], points: {P: normal}}}
