# Synthetic. The row calls P the wrong way, so its train comes to B, whose overlap nothing locks.
timing: {approach_release: 6, overlap_release: 4}
tracks:
  West: {ends: [boundary, P], length: 100}
  Main: {ends: [P, buffer], length: 100}
  Bay: {ends: [Q, buffer], length: 100}
  Spur: {ends: [Q, buffer], length: 100}
points:
  P: {toe: West, normal: Main, reverse: Q, length: 100}
  Q: {toe: P, normal: Bay, reverse: Spur, length: 100}
signals:
  A: {from: West, to: P}
  B: {from: P, to: Q, overlap: 50}
routes:
  A-Main: {entry: A, exit: buffer, sections: [P, Main], points: {P: reverse}}
