# Synthetic. Only A can warn of C in time. If B clears once a train has passed A at yellow, B's distant undoes that.
trains: {line_speed: 100, braking: 0.7}
aspects: 4
tracks:
  West: {ends: [boundary, Long], length: 1000}
  Long: {ends: [West, Short], length: 2500}
  Short: {ends: [Long, East], length: 100}
  East: {ends: [Short, boundary], length: 500}
signals:
  A: {from: West, to: Long}
  B: {from: Long, to: Short, distant: 1000}
  C: {from: Short, to: East}
  NoEntry: {from: boundary, to: East, fixed: true}
