# Synthetic. The approach of A reaches back over a junction, and past signal S.
tracks:
  Far: {ends: [boundary, Line]}
  Line: {ends: [Far, P0]}
  Side: {ends: [P0, boundary]}
  Berth: {ends: [P0, P1]}
  Main: {ends: [P1, boundary]}
  Branch: {ends: [P1, boundary]}
points:
  P0: {section: T0, toe: Line, normal: Berth, reverse: Side}
  P1: {section: T1, toe: Berth, normal: Main, reverse: Branch}
signals:
  S: {from: Far, to: Line}
  A: {from: Berth, to: P1}
routes:
  S-A: {entry: S, exit: A, sections: [Line, T0, Berth], points: {P0: normal}, conflicts: [S-Side]}
  S-Side: {entry: S, exit: boundary, sections: [Line, T0, Side], points: {P0: reverse}, conflicts: [S-A]}
  A-Main: {entry: A, exit: boundary, sections: [T1, Main], points: {P1: normal}, approach: [Berth, T0, Line, Far]}
