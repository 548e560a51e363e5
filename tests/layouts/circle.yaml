# Synthetic: a closed ring with a depot, whose only trains are those that stand there to begin with.
tracks:
  A: {ends: [P1, B]}
  B: {ends: [A, C]}
  C: {ends: [B, P1]}
  Depot: {ends: [buffer, P1]}
points:
  P1: {section: T, toe: A, normal: C, reverse: Depot}
signals:
  SA: {from: A, to: B}
  SC: {from: C, to: P1}
  SD: {from: Depot, to: P1}
  Back: {from: B, to: A}
