# Synthetic. The berth T2 is foul of T4, two sections on.
signals:
  S1: {from: T1, to: T2}
  S2: {from: T1, to: T6}
  S3: {from: T2, to: T1, automatic: true}
  S4: {from: T2, to: T3}
  S5: {from: T4, to: T3, automatic: true}
  S6: {from: T5, to: T6, automatic: true}
tracks:
  T1: {ends: [T2, T6]}
  T2: {ends: [T1, T3], foul: [T4]}
  T3: {ends: [T2, T4]}
  T4: {ends: [T3, T5]}
  T5: {ends: [T4, T6]}
  T6: {ends: [T5, T1]}
timing: {approach_release: 6, overlap_release: 4, release_delay: 2, detection_loss: 1}
aspects: 3
level_crossings:
  LC: {section: T5}
