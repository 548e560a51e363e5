# Synthetic. An overlap round the balloon needs P1 to lie both ways.
signals:
  S1: {from: T1, to: boundary, overlap: 50, automatic: true}
  S2: {from: T2, to: P1, overlap: 120}
  S3: {from: {element: T3, port: '1'}, to: {element: P1, port: reverse}, overlap: 50}
  S4: {from: {element: T3, port: '2'}, to: {element: P1, port: normal}}
  S5: {from: T4, to: D1}
  S6: {from: T4, to: X1, overlap: 20}
  S7: {from: D1, to: X1, overlap: 20}
  S8: {from: D1, to: T4, overlap: 50}
  S9: {from: P1, to: T2}
points:
  P1: {toe: T2, normal: {element: T3, port: '2'}, reverse: {element: T3, port: '1'}, length: 100}
diamonds:
  X1: {a: [D1, T4], b: [{element: T5, port: '2'}, {element: T5, port: '1'}], section: T5, length: 250}
tracks:
  T1: {ends: [boundary, T2], length: 100}
  T2: {ends: [T1, P1], length: 60}
  T3: {ends: [{element: P1, port: reverse}, {element: P1, port: normal}], length: 250}
  T4: {ends: [D1, X1], length: 60}
  T5: {ends: [{element: X1, port: b2}, {element: X1, port: b1}], length: 100}
derailers:
  D1: {ends: [X1, T4], length: 250}
timing: {approach_release: 6, overlap_release: 4, release_delay: 2, detection_loss: 0}
aspects: 4
level_crossings:
  LC: {section: T4}
