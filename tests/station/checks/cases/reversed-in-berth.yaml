# Synthetic. No route leads to A, but a train that turns round in Long gains speed towards it. B is 30 m after A.
trains: {line_speed: 70}
aspects: 2
tracks:
  Stub: {ends: [buffer, Long], length: 100}
  Long: {ends: [Stub, Short], length: 1200}
  Short: {ends: [Long, D], length: 30}
  End: {ends: [D, buffer], length: 250}
derailers:
  D: {ends: [Short, End], length: 40}
signals:
  Back: {from: Long, to: Stub}
  A: {from: Long, to: Short}
  B: {from: Short, to: D}
routes:
  A-B: {entry: A, exit: B, sections: [Short]}
