# Synthetic: a random layout with one row changed.
name: Synthetic layout 7
signals:
  S1: {from: T2, to: T1, overlap: 20}
  S2: {from: K1, to: T1, aspects: 2, overlap: 120}
  S3: {from: K1, to: T2, overlap: 50, automatic: true}
slips:
  K1:
    type: single
    a:
    - {element: D1, port: '2'}
    - T1
    b:
    - {element: D1, port: '1'}
    - T2
    section: D1
    length: 250
tracks:
  T1:
    ends: [K1, T2]
    length: 60
  T2:
    ends: [T1, K1]
    length: 30
derailers:
  D1:
    ends:
    - {element: K1, port: b1}
    - {element: K1, port: a1}
    length: 100
    paired: [K1]
timing: {point_throw: 2, approach_release: 6, overlap_release: 4}
aspects: 3
routes:
  S3-S1:
    entry: S3
    exit: S1
    sections: [T2]
    points: {}
    approach: [D1]
    conflicts: []
    overlap:
      sections: []
