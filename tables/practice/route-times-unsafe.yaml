# Synthetic, and UNSAFE on purpose: A-Main is released 70 s after it is cancelled, when a train may still be running
# at it.
format: 1
name: Times of their own
trains: {line_speed: 140, braking: 0.7, sighting: 300}
timing: {approach_release: 60}
tracks:
  Far: {ends: [boundary, Line], length: 1500}
  Line: {ends: [Far, Berth], length: 1900}
  Berth: {ends: [Line, P1], length: 100}
  Main: {ends: [P1, boundary], length: 1500}
  Branch: {ends: [P1, boundary], length: 600, speed: 60}
points:
  P1: {section: T1, toe: Berth, normal: Main, reverse: Branch, length: 40}
signals:
  S: {from: Far, to: Line}
  A: {from: Berth, to: P1}
  NoMain: {from: boundary, to: Main, fixed: true}
  NoBranch: {from: boundary, to: Branch, fixed: true}

routes:
  S-A: {entry: S, exit: A, sections: [Line, Berth]}
  A-Main:
    entry: A
    exit: boundary
    sections: [T1, Main]
    points: {P1: normal}
    approach: [Berth, Line]
    approach_release: 70
    conflicts: [A-Branch]
  A-Branch:
    entry: A
    exit: boundary
    sections: [T1, Branch]
    points: {P1: reverse}
    approach: [Berth, Line]
    approach_release: 150
    conflicts: [A-Main]
