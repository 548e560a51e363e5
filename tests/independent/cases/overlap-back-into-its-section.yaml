# Synthetic. B's overlap passes section Z twice, and runs on to a crossing that the table leaves open.
timing: {approach_release: 6, overlap_release: 4}
tracks:
  W: {ends: [boundary, T1], length: 100}
  T1: {ends: [W, T2], length: 100}
  T2: {ends: [T1, U], length: 100}
  U: {ends: [T2, V], length: 20, section: Z}
  V: {ends: [U, X], length: 20}
  X: {ends: [V, Y], length: 20, section: Z}
  Y: {ends: [X, buffer], length: 100}
level_crossings: {LC: {section: Y}}
signals:
  A: {from: W, to: T1}
  B: {from: T2, to: U, overlap: 100}

routes:
  A-B: {entry: A, exit: B, sections: [T1, T2], overlap: {sections: [Z, V]}}
