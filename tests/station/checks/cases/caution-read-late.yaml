# Synthetic. B stands just a braking distance before C, but comes into view too late for the driver to react at it.
trains: {line_speed: 120, braking: 0.7}
tracks:
  West: {ends: [boundary, First], length: 1000}
  First: {ends: [West, Second], length: 1000}
  Second: {ends: [First, East], length: 800}
  East: {ends: [Second, boundary], length: 500}
signals:
  A: {from: West, to: First}
  B: {from: First, to: Second, sighting: 20}
  C: {from: Second, to: East}
  NoEntry: {from: boundary, to: East, fixed: true}
