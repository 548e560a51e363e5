# Synthetic. The call-on route runs into the overlap of the route behind it.
timing: {approach_release: 6, overlap_release: 4}
tracks:
  W: {ends: [boundary, T1], length: 500}
  T1: {ends: [W, T2], length: 500}
  T2: {ends: [T1, Platform], length: 500}
  Platform: {ends: [T2, E], length: 200}
  E: {ends: [Platform, boundary], length: 500}
signals:
  A: {from: W, to: T1}
  H: {from: T2, to: Platform, overlap: 100}
  S: {from: Platform, to: E, overlap: 100}
routes:
  A-H: {entry: A, exit: H, sections: [T1, T2], overlap: {sections: [Platform]}}
  H-S: {entry: H, exit: S, sections: [Platform], overlap: {sections: [E]}, conflicts: [H-S call-on]}
  H-S call-on: {entry: H, exit: S, sections: [Platform], class: call-on, conflicts: [H-S]}
  S-E: {entry: S, exit: boundary, sections: [E]}
