# Synthetic. No route runs over the figure of eight, but a train may stand or reverse on it.
timing: {approach_release: 6}
tracks:
  West: {ends: [buffer, X]}
  East: {ends: [X, buffer]}
  Bow: {ends: [{element: X, port: a2}, {element: X, port: b1}], section: X, length: 20}
diamonds:
  X: {a: [West, {element: Bow, port: "1"}], b: [{element: Bow, port: "2"}, East], length: 200}
signals:
  A: {from: X, to: West}
  B: {from: X, to: East}
routes: {}
