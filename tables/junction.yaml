# Synthetic: a double junction with a diamond. Its control table is in junction.csv.
format: 1
name: Double junction
tracks:
  UpApproach: {ends: [boundary, P1], length: 800}
  UpMain: {ends: [P1, boundary], length: 800}
  UpBranch: {ends: [X1, boundary], length: 800}
  DownMain: {ends: [X1, boundary], length: 800}
  DownBranch: {ends: [P2, boundary], length: 800}
  DownExit: {ends: [boundary, P2], length: 800}
points:
  P1: {section: T1, toe: UpApproach, normal: UpMain, reverse: X1, length: 60}
  P2: {section: T2, toe: DownExit, normal: X1, reverse: DownBranch, length: 60}
diamonds:
  X1: {section: T3, a: [P1, UpBranch], b: [P2, DownMain], length: 40}
signals:
  U1: {from: UpApproach, to: P1}
  D2: {from: DownMain, to: X1}
  D4: {from: DownBranch, to: P2}
  # Trains only leave at these three boundaries.
  NoEntry1: {from: boundary, to: UpMain, fixed: true}
  NoEntry2: {from: boundary, to: UpBranch, fixed: true}
  NoEntry3: {from: boundary, to: DownExit, fixed: true}

routes: junction.csv
