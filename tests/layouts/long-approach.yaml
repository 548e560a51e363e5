# Synthetic. A train at A stands in the middle of route B-Line, which holds P2 normal as a flank point.
flank: required
tracks:
  Line: {ends: [boundary, Berth]}
  Berth: {ends: [Line, P1]}
  Up: {ends: [P1, boundary]}
  Spur: {ends: [buffer, P2]}
  Down: {ends: [P2, boundary]}
points:
  P1: {section: T1, toe: Berth, normal: Up, reverse: P2}
  P2: {section: T2, toe: Down, normal: Spur, reverse: P1}
signals:
  A: {from: Berth, to: P1}
  B: {from: Up, to: P1}
  C: {from: Down, to: P2}
  D: {from: Spur, to: P2}
