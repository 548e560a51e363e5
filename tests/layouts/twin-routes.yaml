# Synthetic, and unsafe: two rows for one path that do not list each other.
tracks:
  Approach: {ends: [boundary, Platform]}
  Platform: {ends: [Approach, buffer]}
signals:
  A: {from: Approach, to: Platform}
routes:
  One: {entry: A, exit: buffer, sections: [Platform]}
  Other: {entry: A, exit: buffer, sections: [Platform]}
