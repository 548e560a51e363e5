# Synthetic. Trains from the boundary reach the crossing before any signal.
signals:
  S1: {from: T1, to: X1}
  S2: {from: T3, to: P1}
  S3: {from: D1, to: T2}
  S4: {from: D1, to: P1}
  S5: {from: P1, to: T3, aspects: 4}
  S6: {from: X1, to: T3, automatic: true}
points:
  P1: {toe: X1, normal: D1, reverse: T3}
diamonds:
  X1: {a: [P1, T2], b: [T1, T3], section: T2}
tracks:
  T1: {ends: [boundary, X1]}
  T2: {ends: [X1, D1], foul: [P1]}
  T3: {ends: [P1, X1]}
derailers:
  D1: {ends: [T2, P1]}
timing: {approach_release: 6, overlap_release: 4, release_delay: 2, detection_loss: 0}
flank: required
aspects: 2
level_crossings:
  LC: {section: T1}
