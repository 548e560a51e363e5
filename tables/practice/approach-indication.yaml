# Synthetic. Signal A stands on the boundary. The neighbour shows whether a train is approaching it, so a cancelled
# route need not wait for its timer.
format: 1
name: Approach indication
tracks:
  Main: {ends: [P1, East]}
  East: {ends: [Main, boundary]}
  Branch: {ends: [P1, boundary]}
points:
  P1: {section: T1, toe: boundary, normal: Main, reverse: Branch}
signals:
  A: {from: boundary, to: P1, approach_indication: true}
  B: {from: Main, to: East}
  NoEast: {from: boundary, to: East, fixed: true}
  NoBranch: {from: boundary, to: Branch, fixed: true}

routes:
  A-B: {entry: A, exit: B, sections: [T1, Main], points: {P1: normal}, conflicts: [A-Branch]}
  A-Branch: {entry: A, exit: boundary, sections: [T1, Branch], points: {P1: reverse}, conflicts: [A-B]}
  B-East: {entry: B, exit: boundary, sections: [East]}
