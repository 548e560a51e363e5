# Synthetic. A train at half the line speed comes to B last, and still cannot stop within sight of it.
trains: {line_speed: 160}
tracks:
  West: {ends: [boundary, Long], length: 2000}
  Long: {ends: [West, East], length: 6000}
  East: {ends: [Long, boundary], length: 500}
signals:
  A: {from: West, to: Long}
  B: {from: Long, to: East}
  NoEntry: {from: boundary, to: East, fixed: true}
