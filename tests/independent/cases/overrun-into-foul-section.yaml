# Synthetic. A train that overruns S2 is in T1 and T2, which are foul, but is one train.
signals:
  S1: {from: T1, to: boundary}
  S2: {from: T1, to: T2, overlap: 20, automatic: true}
  S3: {from: T2, to: T1, aspects: 4, overlap: 50}
  S4: {from: boundary, to: T1}
tracks:
  T1: {ends: [boundary, T2], length: 250}
  T2: {ends: [T1, buffer], length: 100, foul: [T1]}
timing: {approach_release: 6, overlap_release: 4, release_delay: 2, detection_loss: 1}
aspects: 4
level_crossings:
  LC: {section: T1}
