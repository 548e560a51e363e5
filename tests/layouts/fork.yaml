# Synthetic: small enough for BDDs.
format: 1
name: Fork
tracks:
  W: {ends: [boundary, P]}
  N: {ends: [P, boundary]}
  S: {ends: [P, buffer]}
points:
  P: {section: T, toe: W, normal: N, reverse: S}
signals:
  A: {from: W, to: P}
  B: {from: N, to: P}
