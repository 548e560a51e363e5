# Synthetic. Trains come in at a section whose paired points never make a way through it.
timing: {approach_release: 6}
tracks:
  West: {ends: [boundary, P], section: T}
  Spur: {ends: [P, buffer]}
  Bay: {ends: [Q, buffer]}
  East: {ends: [Q, buffer]}
points:
  P: {toe: Q, normal: West, reverse: Spur, section: T, paired: [Q]}
  Q: {toe: East, normal: Bay, reverse: P, section: T}
routes: {}
