# Synthetic. The distant of B would lie behind A, where it cannot warn a driver who has been held there.
trains: {line_speed: 100, braking: 0.7}
aspects: 2
tracks:
  West: {ends: [boundary, Short], length: 2000}
  Short: {ends: [West, East], length: 100}
  East: {ends: [Short, boundary], length: 500}
signals:
  A: {from: West, to: Short, distant: 1000}
  B: {from: Short, to: East, distant: 1000}
  NoEntry: {from: boundary, to: East, fixed: true}
