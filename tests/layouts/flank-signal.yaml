# Synthetic: two parallel lines that only a flank signal keeps apart.
tracks:
  U1: {ends: [boundary, U2]}
  U2: {ends: [U1, buffer]}
  D1: {ends: [boundary, D2]}
  D2: {ends: [D1, buffer]}
signals:
  U: {from: U1, to: U2}
  D: {from: D1, to: D2}
routes:
  Up: {entry: U, exit: buffer, sections: [U2], flank: {signals: [D]}}
  Down: {entry: D, exit: buffer, sections: [D2]}
