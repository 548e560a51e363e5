# Synthetic, and UNSAFE on purpose: S3-S5 passes S4 without clearing it, so S3 shows better than
# yellow before a red.
format: 1
name: Block line
aspects: 4
tracks:
  T1: {ends: [boundary, T2]}
  T2: {ends: [T1, T3]}
  T3: {ends: [T2, T4]}
  T4: {ends: [T3, T5]}
  T5: {ends: [T4, T6]}
  T6: {ends: [T5, T7]}
  T7: {ends: [T6, boundary]}
signals:
  S1: {from: T1, to: T2, automatic: true}
  S2: {from: T2, to: T3, automatic: true}
  S3: {from: T3, to: T4}
  S4: {from: T5, to: T6}
  S5: {from: T6, to: T7, automatic: true}
  NoEntry: {from: boundary, to: T7, fixed: true}

routes:
  S1-S2: {entry: S1, exit: S2, sections: [T2]}
  S2-S3: {entry: S2, exit: S3, sections: [T3]}
  S3-S4: {entry: S3, exit: S4, sections: [T4, T5], conflicts: [S3-S5]}
  S4-S5: {entry: S4, exit: S5, sections: [T6], conflicts: [S3-S5]}
  S3-S5: {entry: S3, exit: S5, sections: [T4, T5, T6], conflicts: [S3-S4, S4-S5]}
  S5-out: {entry: S5, exit: boundary, sections: [T7]}
