# Synthetic: a reversing loop.
tracks:
  Line: {ends: [boundary, P]}
  Out: {ends: [P, Back]}
  Back: {ends: [Out, P]}
points:
  P: {section: T, toe: Line, normal: Out, reverse: Back}
signals:
  In: {from: Line, to: P}
  FromOut: {from: Out, to: P}
  FromBack: {from: Back, to: P}
