# Synthetic, and UNSAFE on purpose: the release delay is shorter than a loss of detection.
format: 1
name: Loss of train detection
timing: {detection_loss: 3, release_delay: 2}
tracks:
  West: {ends: [boundary, P1]}
  Main: {ends: [P1, boundary]}
  Branch: {ends: [P1, boundary]}
points:
  P1: {section: T1, toe: West, normal: Main, reverse: Branch}
signals:
  A: {from: West, to: P1}
  B: {from: Main, to: P1}
  C: {from: Branch, to: P1}

routes:
  A-Main:
    entry: A
    exit: boundary
    sections: [T1, Main]
    points: {P1: normal}
    conflicts: [A-Branch, B-West, C-West]
    flank: {signals: [C]}
  A-Branch:
    entry: A
    exit: boundary
    sections: [T1, Branch]
    points: {P1: reverse}
    conflicts: [A-Main, B-West, C-West]
    flank: {signals: [B]}
  B-West:
    entry: B
    exit: boundary
    sections: [T1, West]
    points: {P1: normal}
    conflicts: [A-Main, A-Branch, C-West]
    flank: {signals: [C]}
  C-West:
    entry: C
    exit: boundary
    sections: [T1, West]
    points: {P1: reverse}
    conflicts: [A-Main, A-Branch, B-West]
    flank: {signals: [B]}
