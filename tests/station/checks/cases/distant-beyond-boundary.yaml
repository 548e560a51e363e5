# Synthetic. Both distants stand on the neighbour's track, so a train is promised A or B long before it comes in.
trains: {line_speed: 80}
aspects: 2
tracks:
  West: {ends: [boundary, Middle], length: 200}
  Middle: {ends: [West, East], length: 500}
  East: {ends: [Middle, boundary], length: 500}
signals:
  A: {from: West, to: Middle, distant: 1600}
  B: {from: boundary, to: East, distant: 1600}
