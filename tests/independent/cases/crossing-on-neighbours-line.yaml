# Synthetic. The crossing lies beyond S3, which has no route and so is worked by the neighbour.
signals:
  S1: {from: T1, to: T2}
  S2: {from: boundary, to: T1, automatic: true}
  S3: {from: boundary, to: T2, automatic: true}
tracks:
  T1: {ends: [boundary, T2], length: 100}
  T2: {ends: [T1, boundary], length: 250, foul: [T1]}
timing: {approach_release: 6, overlap_release: 4}
flank: required
aspects: 3
level_crossings:
  LC: {section: T2}
routes:
  S1-T2: {entry: S1, exit: boundary, sections: [T2], approach: [T1], conflicts: [S2-S1], level_crossings: [LC]}
  S2-S1: {entry: S2, exit: S1, sections: [T1], approach: [], conflicts: [S1-T2], flank: {sections: [T2]}}
