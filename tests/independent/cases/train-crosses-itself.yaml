# Synthetic. The line loops within one section, so a long train runs into its own side at X.
timing: {approach_release: 6, overlap_release: 4}
tracks:
  W: {ends: [boundary, X], length: 400}
  R: {ends: [{element: X, port: a2}, {element: X, port: b2}], length: 100, section: X}
  E: {ends: [X, boundary], length: 400}
diamonds:
  X: {a: [W, {element: R, port: "1"}], b: [E, {element: R, port: "2"}], length: 30}
signals:
  A: {from: W, to: X}
  B: {from: E, to: X}
routes:
  A-E: {entry: A, exit: boundary, sections: [X, E]}
