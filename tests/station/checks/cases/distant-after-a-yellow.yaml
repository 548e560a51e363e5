# Synthetic. The yellow at A slows no train, since the distant of B is clear. B then warns of C too late.
trains: {line_speed: 100, braking: 0.7}
tracks:
  West: {ends: [boundary, P1], length: 1000}
  Main: {ends: [P1, boundary], length: 500}
  Branch: {ends: [P1, Short], length: 1500}
  Short: {ends: [Branch, East], length: 100}
  East: {ends: [Short, boundary], length: 500}
points:
  P1: {toe: West, normal: Main, reverse: Branch}
signals:
  A: {from: West, to: P1}
  B: {from: Branch, to: Short, distant: 1000}
  C: {from: Short, to: East}
  NoMain: {from: boundary, to: Main, fixed: true}
  NoEast: {from: boundary, to: East, fixed: true}
