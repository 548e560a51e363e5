# Synthetic. Trains from the boundary reach points with no way through, before any signal.
timing: {approach_release: 6}
tracks:
  West: {ends: [boundary, P]}
  Ring: {ends: [{element: P, port: toe}, {element: P, port: normal}], section: P}
points:
  P: {toe: {element: Ring, port: "1"}, normal: {element: Ring, port: "2"}, reverse: West}
signals:
  A: {from: P, to: West}
