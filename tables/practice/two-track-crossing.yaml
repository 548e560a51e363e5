# Synthetic. One road over two tracks. It opens only when neither needs it closed.
format: 1
name: A road over two tracks
tracks:
  UW: {ends: [boundary, UX]}
  UX: {ends: [UW, UE]}
  UE: {ends: [UX, boundary]}
  DE: {ends: [boundary, DX]}
  DX: {ends: [DE, DW]}
  DW: {ends: [DX, boundary]}
level_crossings:
  Road: {section: [UX, DX]}
signals:
  A: {from: UW, to: UX}
  B: {from: DE, to: DX}
  NoUp: {from: boundary, to: UE, fixed: true}
  NoDown: {from: boundary, to: DW, fixed: true}

routes:
  Up: {entry: A, exit: boundary, sections: [UX, UE], level_crossings: [Road]}
  Down: {entry: B, exit: boundary, sections: [DX, DW], level_crossings: [Road]}
