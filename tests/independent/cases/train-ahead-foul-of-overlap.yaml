# Synthetic. The train ahead has left the overlap beyond B, and is still foul of it.
timing: {approach_release: 6, overlap_release: 4}
tracks:
  T1: {ends: [boundary, T2], length: 100}
  T2: {ends: [T1, T3], length: 100}
  T3: {ends: [T2, T4], length: 100}
  T4: {ends: [T3, T5], length: 100, foul: [T3]}
  T5: {ends: [T4, boundary], length: 100}
signals:
  A: {from: T1, to: T2}
  B: {from: T2, to: T3, overlap: 50}
  X: {from: boundary, to: T5, fixed: true}
