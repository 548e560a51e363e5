# A reconstruction of the Airport station in Moaveni, Sandidzadeh and Keshavarz's study of an event-driven
# simulator. Its figure was not available.
#
#                       /- T6 --\
#   T19 - T1 - P1 --- P2 - T4 -- P4 ---- T7 ----- P5 - T9 - T21 - T22
#                \ T18                           /
#   T20 - T10 --- P7 - P3 - T13 - P6 - T15 - T16
#                       \- T17 -/
#
# As published: 4 tracks, 22 blocks, 7 points, 36 routes, and 14 stopping places (here, the blocks with a signal
# at an end); the path T1, T2, T3, T6 over P1 normal and P2 reverse; and the path T10, T11, T12, T13 over P1 and
# P3 normal, and on by T14, T15, T16, T8, T9 over P5 reverse.
#
# Departures: everything else is ours, chosen to give those counts: the other blocks, every signal and row, and
# the lengths, speeds and times but the 14 s throw. Both paths name P1, so it is a crossover, with P7 as its
# other end. The second path also trails through P6, normal. Signal En leads east out of Tn, and Wn west.
format: 1
name: Airport (reconstruction)
timing: {point_throw: 14, approach_release: 60}

tracks:
  T19: {ends: [boundary, T1], length: 400}
  T1:  {ends: [T19, P1], length: 300}
  T6:  {ends: [P2, P4], length: 220, speed: 40}  # platform 1
  T4:  {ends: [P2, P4], length: 220}  # platform 2
  T7:  {ends: [P4, P5], length: 400}
  T9:  {ends: [P5, T21], length: 300}
  T21: {ends: [T9, T22], length: 400, gradient: 15}
  T22: {ends: [T21, boundary], length: 400, gradient: 15}
  T20: {ends: [boundary, T10], length: 400}
  T10: {ends: [T20, P7], length: 300}
  T13: {ends: [P3, P6], length: 220}  # platform 3
  T17: {ends: [P3, P6], length: 220, speed: 40}  # platform 4
  T15: {ends: [P6, T16], length: 200}
  T16: {ends: [T15, P5], length: 200, curve: 250}
  T18: {ends: [P1, P7], length: 40, speed: 30}
points:
  P1: {section: T2, toe: T1, normal: P2, reverse: T18, length: 60, paired: P7}
  P2: {section: T3, toe: P1, normal: T4, reverse: T6, length: 60}
  P3: {section: T12, toe: P7, normal: T13, reverse: T17, length: 60}
  P4: {section: T5, toe: T7, normal: T4, reverse: T6, length: 60}
  P5: {section: T8, toe: T9, normal: T7, reverse: T16, length: 60}
  P6: {section: T14, toe: T15, normal: T13, reverse: T17, length: 60}
  P7: {section: T11, toe: P3, normal: T10, reverse: T18, length: 60}
signals:
  E19: {from: T19, to: T1}
  E1:  {from: T1, to: P1}
  E6:  {from: T6, to: P4}
  E4:  {from: T4, to: P4}
  E7:  {from: T7, to: P5}
  E9:  {from: T9, to: T21}
  E21: {from: T21, to: T22}
  E20: {from: T20, to: T10}
  E10: {from: T10, to: P7}
  E13: {from: T13, to: P6}
  E17: {from: T17, to: P6}
  E15: {from: T15, to: T16}
  E16: {from: T16, to: P5}
  W22: {from: T22, to: T21}
  W21: {from: T21, to: T9}
  W9:  {from: T9, to: P5}
  W7:  {from: T7, to: P4}
  W6:  {from: T6, to: P2}
  W4:  {from: T4, to: P2}
  W1:  {from: T1, to: T19}
  W16: {from: T16, to: T15}
  W15: {from: T15, to: P6}
  W13: {from: T13, to: P3}
  W17: {from: T17, to: P3}
  W10: {from: T10, to: T20}

routes:
  E19-E1: {entry: E19, exit: E1, sections: [T1], conflicts: [W6-W1, W4-W1, W13-W1, W17-W1]}
  E1-E4:
    {entry: E1, exit: E4, sections: [T2, T3, T4], points: {P1: normal, P2: normal},
     flank: {points: {P7: normal}, signals: [W6], sections: [T18]},
     conflicts: [E1-E6, E1-E13, E1-E17, W7-W4, W6-W1, W4-W1, W13-W1, W17-W1]}
  E1-E6:
    {entry: E1, exit: E6, sections: [T2, T3, T6], points: {P1: normal, P2: reverse},
     flank: {points: {P7: normal}, signals: [W4], sections: [T18]},
     conflicts: [E1-E4, E1-E13, E1-E17, W7-W6, W6-W1, W4-W1, W13-W1, W17-W1]}
  E1-E13:
    {entry: E1, exit: E13, sections: [T2, T18, T11, T12, T13], points: {P1: reverse, P7: reverse, P3: normal},
     flank: {signals: [W4, W6, E10, W17], sections: [T3]},
     conflicts: [E1-E4, E1-E6, E1-E17, E10-E13, E10-E17, W6-W1, W4-W1, W15-W13, W13-W10, W13-W1, W17-W10,
                 W17-W1, W9-W13]}
  E1-E17:
    {entry: E1, exit: E17, sections: [T2, T18, T11, T12, T17], points: {P1: reverse, P7: reverse, P3: reverse},
     flank: {signals: [W4, W6, E10, W13], sections: [T3]},
     conflicts: [E1-E4, E1-E6, E1-E13, E10-E13, E10-E17, W6-W1, W4-W1, W15-W17, W13-W10, W13-W1, W17-W10,
                 W17-W1]}
  E6-E7:
    {entry: E6, exit: E7, sections: [T5, T7], points: {P4: reverse}, flank: {signals: [E4]},
     conflicts: [E4-E7, W9-W7, W7-W4, W7-W6]}
  E4-E7:
    {entry: E4, exit: E7, sections: [T5, T7], points: {P4: normal}, flank: {signals: [E6]},
     conflicts: [E6-E7, W9-W7, W7-W4, W7-W6]}
  E7-E9:
    {entry: E7, exit: E9, sections: [T8, T9], points: {P5: normal}, flank: {signals: [E16]},
     conflicts: [E16-E9, W21-W9, W9-W7, W9-W16, E13-E9, W9-W13]}
  E9-E21: {entry: E9, exit: E21, sections: [T21], conflicts: [W22-W21]}
  E21-T22: {entry: E21, exit: boundary, sections: [T22]}
  E20-E10: {entry: E20, exit: E10, sections: [T10], conflicts: [W13-W10, W17-W10]}
  E10-E13:
    {entry: E10, exit: E13, sections: [T11, T12, T13], points: {P1: normal, P7: normal, P3: normal},
     flank: {points: {P1: normal}, signals: [W17], sections: [T18]},
     conflicts: [E1-E13, E1-E17, E10-E17, W15-W13, W13-W10, W13-W1, W17-W10, W17-W1, W9-W13]}
  E10-E17:
    {entry: E10, exit: E17, sections: [T11, T12, T17], points: {P1: normal, P7: normal, P3: reverse},
     flank: {points: {P1: normal}, signals: [W13], sections: [T18]},
     conflicts: [E1-E13, E1-E17, E10-E13, W15-W17, W13-W10, W13-W1, W17-W10, W17-W1]}
  E13-E15:
    {entry: E13, exit: E15, sections: [T14, T15], points: {P6: normal}, flank: {signals: [E17]},
     conflicts: [E17-E15, W16-W15, W15-W13, W15-W17, E13-E9, W9-W13]}
  E17-E15:
    {entry: E17, exit: E15, sections: [T14, T15], points: {P6: reverse}, flank: {signals: [E13]},
     conflicts: [E13-E15, W16-W15, W15-W13, W15-W17, E13-E9, W9-W13]}
  E15-E16: {entry: E15, exit: E16, sections: [T16], conflicts: [W9-W16, E13-E9, W9-W13]}
  E16-E9:
    {entry: E16, exit: E9, sections: [T8, T9], points: {P5: reverse}, flank: {signals: [E7]},
     conflicts: [E7-E9, W21-W9, W9-W7, W9-W16, E13-E9, W9-W13]}
  W22-W21: {entry: W22, exit: W21, sections: [T21], conflicts: [E9-E21]}
  W21-W9: {entry: W21, exit: W9, sections: [T9], conflicts: [E7-E9, E16-E9, E13-E9]}
  W9-W7:
    {entry: W9, exit: W7, sections: [T8, T7], points: {P5: normal}, flank: {signals: [E16]},
     conflicts: [E6-E7, E4-E7, E7-E9, E16-E9, W9-W16, E13-E9, W9-W13]}
  W9-W16:
    {entry: W9, exit: W16, sections: [T8, T16], points: {P5: reverse}, flank: {signals: [E7]},
     conflicts: [E7-E9, E15-E16, E16-E9, W9-W7, E13-E9, W9-W13]}
  W7-W4:
    {entry: W7, exit: W4, sections: [T5, T4], points: {P4: normal}, flank: {signals: [E6]},
     conflicts: [E1-E4, E6-E7, E4-E7, W7-W6]}
  W7-W6:
    {entry: W7, exit: W6, sections: [T5, T6], points: {P4: reverse}, flank: {signals: [E4]},
     conflicts: [E1-E6, E6-E7, E4-E7, W7-W4]}
  W6-W1:
    {entry: W6, exit: W1, sections: [T3, T2, T1], points: {P2: reverse, P1: normal},
     flank: {points: {P7: normal}, signals: [W4], sections: [T18]},
     conflicts: [E19-E1, E1-E4, E1-E6, E1-E13, E1-E17, W4-W1, W13-W1, W17-W1]}
  W4-W1:
    {entry: W4, exit: W1, sections: [T3, T2, T1], points: {P2: normal, P1: normal},
     flank: {points: {P7: normal}, signals: [W6], sections: [T18]},
     conflicts: [E19-E1, E1-E4, E1-E6, E1-E13, E1-E17, W6-W1, W13-W1, W17-W1]}
  W1-T19: {entry: W1, exit: boundary, sections: [T19]}
  W16-W15: {entry: W16, exit: W15, sections: [T15], conflicts: [E13-E15, E17-E15, E13-E9, W9-W13]}
  W15-W13:
    {entry: W15, exit: W13, sections: [T14, T13], points: {P6: normal}, flank: {signals: [E17]},
     conflicts: [E1-E13, E10-E13, E13-E15, E17-E15, W15-W17, E13-E9, W9-W13]}
  W15-W17:
    {entry: W15, exit: W17, sections: [T14, T17], points: {P6: reverse}, flank: {signals: [E13]},
     conflicts: [E1-E17, E10-E17, E13-E15, E17-E15, W15-W13, E13-E9, W9-W13]}
  W13-W10:
    {entry: W13, exit: W10, sections: [T12, T11, T10], points: {P1: normal, P3: normal, P7: normal},
     flank: {points: {P1: normal}, signals: [W17], sections: [T18]},
     conflicts: [E1-E13, E1-E17, E20-E10, E10-E13, E10-E17, W13-W1, W17-W10, W17-W1]}
  W13-W1:
    {entry: W13, exit: W1, sections: [T12, T11, T18, T2, T1], points: {P1: reverse, P3: normal, P7: reverse},
     flank: {signals: [W17, E10, W4, W6], sections: [T3]},
     conflicts: [E19-E1, E1-E4, E1-E6, E1-E13, E1-E17, E10-E13, E10-E17, W6-W1, W4-W1, W13-W10, W17-W10, W17-W1]}
  W17-W10:
    {entry: W17, exit: W10, sections: [T12, T11, T10], points: {P1: normal, P3: reverse, P7: normal},
     flank: {points: {P1: normal}, signals: [W13], sections: [T18]},
     conflicts: [E1-E13, E1-E17, E20-E10, E10-E13, E10-E17, W13-W10, W13-W1, W17-W1]}
  W17-W1:
    {entry: W17, exit: W1, sections: [T12, T11, T18, T2, T1], points: {P1: reverse, P3: reverse, P7: reverse},
     flank: {signals: [W13, E10, W4, W6], sections: [T3]},
     conflicts: [E19-E1, E1-E4, E1-E6, E1-E13, E1-E17, E10-E13, E10-E17, W6-W1, W4-W1, W13-W10, W13-W1, W17-W10]}
  W10-T20: {entry: W10, exit: boundary, sections: [T20]}
  E13-E9:
    {entry: E13, exit: E9, via: [E15, E16], sections: [T14, T15, T16, T8, T9], points: {P6: normal, P5: reverse},
     flank: {signals: [E17, E7]},
     conflicts: [E7-E9, E13-E15, E17-E15, E15-E16, E16-E9, W21-W9, W9-W7, W9-W16, W16-W15, W15-W13, W15-W17,
                 W9-W13]}
  W9-W13:
    {entry: W9, exit: W13, via: [W16, W15], sections: [T8, T16, T15, T14, T13], points: {P5: reverse, P6: normal},
     flank: {signals: [E7, E17]},
     conflicts: [E1-E13, E7-E9, E10-E13, E13-E15, E17-E15, E15-E16, E16-E9, W9-W7, W9-W16, W16-W15, W15-W13,
                 W15-W17, E13-E9]}
