# Synthetic. The call-on route ends where trains come in and run on towards it.
signals:
  S1: {from: T1, to: boundary, automatic: true}
  S2: {from: T2, to: T3}
  S3: {from: T3, to: T2}
tracks:
  T1: {ends: [boundary, T2], length: 100}
  T2: {ends: [T1, T3], length: 100}
  T3: {ends: [T2, buffer], length: 250}
timing: {approach_release: 6, overlap_release: 4, release_delay: 2, detection_loss: 0}
aspects: 3
level_crossings:
  LC: {section: T3}
routes:
  S3-S1: {entry: S3, exit: S1, sections: [T2, T1], approach: [T3], class: call-on}
