# Synthetic. A long train keeps to 10 km/h for 300 m beyond A, and so reaches the overlap of B late.
trains: {line_speed: 60}
tracks:
  West: {ends: [boundary, Block], length: 400, speed: 10}
  Block: {ends: [West, East], length: 600}
  East: {ends: [Block, boundary], length: 500}
signals:
  A: {from: West, to: Block}
  B: {from: Block, to: East, overlap: 100}
  NoEntry: {from: boundary, to: East, fixed: true}
