# A reconstruction of three stations of Tehran Metro Line 7, from the route table of a published study of
# route separation. Its figure was not available. Fn in a route's name is signal Sn.
#
#    /- T7149 <S5 T7151 - T7153 - T7201 - T11 S4> P1 ---- <S3 T15 <S2 T17 - T7207 - T7209 <S1 T7211 -\
#    |                                              \ T19                                          T7214
#    \- T7150 - T7152 S6> T7154 - T7202 - T12 S7> -- P2 <S8 T16 - T18 S9> T7208 - T7210 - T7212 S10> -/
#
# Departures from the published table:
# - A row here leaves out the track where the train stands, which is its approach, and is in running order.
# - S8-F5 gains T13, which holds P1, and loses T7149, which lies beyond S5.
# - S3-F5 calls P1 normal; the published row names no point.
# - A "lit" or green signal has two aspects here, and shows green. S4 and S8 show yellow, as published.
# - The routes form a circuit, so each end is a turning loop. The conflicts, flank signals, lengths, speeds and
#   times, and the places of the platforms, are ours.
#
# As published, S3-F5 and S7-F9 call no flank point, and `check` warns of it. A flank point is held until the train
# is in the route's last section, so a train that failed in T11 or T16 could then not reverse over the crossover.
format: 1
name: Line 7, short routes (reconstruction)
timing: {point_throw: 14, approach_release: 60}
aspects: 2

tracks:
  T7211: {ends: [T7214, T7209], length: 180}  # platform, East
  T7209: {ends: [T7211, T7207], length: 400}
  T7207: {ends: [T7209, T17], length: 400}
  T17:   {ends: [T7207, T15], length: 180}  # platform, Middle
  T15:   {ends: [T17, P1], length: 180}
  T11:   {ends: [P1, T7201], length: 180}
  T7201: {ends: [T11, T7153], length: 300}
  T7153: {ends: [T7201, T7151], length: 300}
  T7151: {ends: [T7153, T7149], length: 180}  # platform, West
  T7149: {ends: [T7151, T7150], length: 150, speed: 40}
  T7150: {ends: [T7149, T7152], length: 150, speed: 40}
  T7152: {ends: [T7150, T7154], length: 180}  # platform, West
  T7154: {ends: [T7152, T7202], length: 300}
  T7202: {ends: [T7154, T12], length: 300}
  T12:   {ends: [T7202, P2], length: 240}
  T16:   {ends: [P2, T18], length: 180}
  T18:   {ends: [T16, T7208], length: 180}  # platform, Middle
  T7208: {ends: [T18, T7210], length: 400}
  T7210: {ends: [T7208, T7212], length: 400}
  T7212: {ends: [T7210, T7214], length: 180}  # platform, East
  T7214: {ends: [T7212, T7211], length: 300, speed: 40}
  T19:   {ends: [P1, P2], length: 40, speed: 30}
points:
  P1: {section: T13, toe: T11, normal: T15, reverse: T19, length: 50}
  P2: {section: T14, toe: T16, normal: T12, reverse: T19, length: 50}
signals:
  S1:  {from: T7211, to: T7209}
  S2:  {from: T17, to: T15}
  S3:  {from: T15, to: P1}
  S4:  {from: T11, to: P1, aspects: 3}
  S5:  {from: T7151, to: T7149}
  S6:  {from: T7152, to: T7154}
  S7:  {from: T12, to: P2}
  S8:  {from: T16, to: P2, aspects: 3}
  S9:  {from: T18, to: T7208}
  S10: {from: T7212, to: T7214}

routes:
  S1-F2: {entry: S1, exit: S2, sections: [T7209, T7207, T17]}
  S2-F3: {entry: S2, exit: S3, sections: [T15]}
  S3-F5:
    {entry: S3, exit: S5, sections: [T13, T11, T7201, T7153, T7151], points: {P1: normal},
     conflicts: [S4-F9, S8-F5]}
  S5-F6: {entry: S5, exit: S6, sections: [T7149, T7150, T7152]}
  S6-F7: {entry: S6, exit: S7, sections: [T7154, T7202, T12]}
  S7-F9:
    {entry: S7, exit: S9, sections: [T14, T16, T18], points: {P2: normal},
     conflicts: [S4-F9, S8-F5]}
  S9-F10: {entry: S9, exit: S10, sections: [T7208, T7210, T7212]}
  S10-F1: {entry: S10, exit: S1, sections: [T7214, T7211]}
  S4-F9:
    {entry: S4, exit: S9, sections: [T13, T19, T14, T16, T18], points: {P1: reverse, P2: reverse},
     flank: {signals: [S3, S7]}, conflicts: [S3-F5, S7-F9, S8-F5]}
  S8-F5:
    {entry: S8, exit: S5, sections: [T14, T19, T13, T11, T7201, T7153, T7151], points: {P1: reverse, P2: reverse},
     flank: {signals: [S7, S3]}, conflicts: [S3-F5, S7-F9, S4-F9]}
