# Synthetic. Any proceed at A promises the shunt signal X, 2 km on.
trains: {line_speed: 80}
aspects: 2
tracks:
  West: {ends: [boundary, Long], length: 1000}
  Long: {ends: [West, East], length: 2000}
  East: {ends: [Long, boundary], length: 500}
signals:
  A: {from: West, to: Long}
  X: {from: Long, to: East, shunt: true}
  NoEntry: {from: boundary, to: East, fixed: true}
routes:
  A-East: {entry: A, via: [X], exit: boundary, sections: [Long, East]}
