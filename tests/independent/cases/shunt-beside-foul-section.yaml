# Synthetic: a random layout with one row changed.
name: Synthetic layout 15
signals:
  S1: {from: T1, to: T3}
  S2: {from: T2, to: T1}
  S3: {from: T3, to: T2}
  S4: {from: T3, to: T1}
tracks:
  T1:
    ends: [T2, T3]
    foul: [T3]
  T2:
    ends: [T1, T3]
  T3:
    ends: [T2, T1]
timing: {point_throw: 2, approach_release: 6, overlap_release: 4, release_delay: 2, detection_loss: 0}
aspects: 3
routes:
  S1-S3:
    entry: S1
    exit: S3
    sections: [T3]
    points: {}
    approach: [T1]
    conflicts: [S2-S1, S2-S1']
  S2-S1:
    entry: S2
    exit: S1
    sections: [T1]
    points: {}
    approach: [T2]
    conflicts: [S1-S3, S2-S1']
    flank:
      sections: [T3]
  S3-S2:
    entry: S3
    exit: S2
    sections: [T2]
    points: {}
    approach: [T3]
    conflicts: []
  S2-S1':
    entry: S2
    exit: S1
    sections: [T1]
    points: {}
    approach: [T2]
    conflicts: [S2-S1, S1-S3]
    flank:
      sections: [T3]
    class: shunt
