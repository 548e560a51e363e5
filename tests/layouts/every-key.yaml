# Synthetic. Every key of station practice at once, with a derived table.
trains: {line_speed: 80, braking: 0.8, sighting: 400, acceleration: 0.5}
timing: {emergency_release: 180, point_cutoff: 30}
reclear: false
blocking: true
set_again: true
lamp_proving: true
flank: main
tracks:
  Block: {ends: [boundary, UW], length: 900}
  UW: {ends: [Block, P1], length: 100}
  UE: {ends: [P1, boundary], length: 800, gradient: -5}
  DW: {ends: [boundary, P2], length: 800}
  DE: {ends: [P2, boundary], length: 200}
points:
  P1: {section: T1, toe: UW, normal: UE, reverse: P2, paired: {P2: opposite}, flank_waived: [reverse]}
  P2: {section: T2, toe: DE, normal: P1, reverse: DW}
level_crossings:
  Road: {section: [T1, T2]}
links:
  East: {at: UE, delay: 3}
signals:
  S: {from: boundary, to: Block, approach_indication: true}
  A: {from: UW, to: P1}
  B: {from: UE, to: P1, sighting: 500}
  C: {from: DW, to: P2, distant: 600}
  D: {from: DE, to: P2, approach_indication: true}
