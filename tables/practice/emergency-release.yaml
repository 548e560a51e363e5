# Synthetic. If Main fails under route A-B, its locks stay. RELEASE frees them after 180 s.
format: 1
name: Emergency release
timing: {emergency_release: 180}
tracks:
  West: {ends: [boundary, P1]}
  Main: {ends: [P1, East]}
  East: {ends: [Main, boundary]}
  Branch: {ends: [P1, boundary]}
points:
  P1: {section: T1, toe: West, normal: Main, reverse: Branch}
signals:
  A: {from: West, to: P1}
  B: {from: Main, to: East}
  NoEast: {from: boundary, to: East, fixed: true}
  NoBranch: {from: boundary, to: Branch, fixed: true}

routes:
  A-B: {entry: A, exit: B, sections: [T1, Main], points: {P1: normal}, conflicts: [A-Branch]}
  A-Branch: {entry: A, exit: boundary, sections: [T1, Branch], points: {P1: reverse}, conflicts: [A-B]}
  B-East: {entry: B, exit: boundary, sections: [East]}
