# Synthetic. A train that overruns B stops on P1, foul of the other line, after its overlap has been released.
timing: {approach_release: 6, overlap_release: 4}
tracks:
  Up1: {ends: [boundary, Up2], length: 100}
  Up2: {ends: [Up1, P1], length: 100}
  Up3: {ends: [P1, boundary], length: 100}
  Down1: {ends: [boundary, P2], length: 100}
  Down2: {ends: [P2, boundary], length: 100}
points:
  P1: {toe: Up2, normal: Up3, reverse: P2, length: 60, foul: {normal: [P2]}}
  P2: {toe: Down2, normal: Down1, reverse: P1, length: 60}
signals:
  A: {from: Up1, to: Up2}
  B: {from: Up2, to: P1, overlap: 50}
  C: {from: Down1, to: P2}
  X: {from: boundary, to: Up3, fixed: true}
  Y: {from: boundary, to: Down2, fixed: true}
