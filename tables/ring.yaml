# A reconstruction of the single-track ring that Ashki and Ghorbani Vaghei studied with coloured Petri nets.
# Their figures are not available, so the places of the loops and yards, and all the signals, are our reading.
#
#              /- l1 -\            y1 -\
#        .-- P1 - s1 - P2 ---- s2 ----- P3 -- s3 ---- s4 --.     clockwise: normal trains, signals C...
#        |                                                 |
#        '-- s8 -- P6 ---- s7 ---- s6 ---- P5 - s5 - P4 ---'     anticlockwise: expresses, signals A...
#             y2 -/                          \- l5 -/
format: 1
name: Two-station ring (reconstruction)

tracks:
  s1: {ends: [P1, P2]}
  l1: {ends: [P1, P2]}
  s2: {ends: [P2, P3]}
  s3: {ends: [P3, s4]}
  s4: {ends: [s3, P4]}
  s5: {ends: [P4, P5]}
  l5: {ends: [P4, P5]}
  s6: {ends: [P5, s7]}
  s7: {ends: [s6, P6]}
  s8: {ends: [P6, P1]}
  y1: {ends: [buffer, P3]}
  y2: {ends: [buffer, P6]}
points:
  P1: {toe: s8, normal: s1, reverse: l1}
  P2: {toe: s2, normal: s1, reverse: l1}
  P3: {toe: s3, normal: s2, reverse: y1}
  P4: {toe: s4, normal: s5, reverse: l5}
  P5: {toe: s6, normal: s5, reverse: l5}
  P6: {toe: s7, normal: s8, reverse: y2}
signals:
  C1:  {from: s1, to: P2}
  CL1: {from: l1, to: P2}
  C2:  {from: s2, to: P3}
  C3:  {from: s3, to: s4}
  C4:  {from: s4, to: P4}
  C5:  {from: s5, to: P5}
  CL5: {from: l5, to: P5}
  C6:  {from: s6, to: s7}
  C7:  {from: s7, to: P6}
  C8:  {from: s8, to: P1}
  A1:  {from: s1, to: P1}
  AL1: {from: l1, to: P1}
  A2:  {from: s2, to: P2}
  A3:  {from: s3, to: P3}
  A4:  {from: s4, to: s3}
  A5:  {from: s5, to: P4}
  AL5: {from: l5, to: P4}
  A6:  {from: s6, to: P5}
  A7:  {from: s7, to: s6}
  A8:  {from: s8, to: P6}
  Y1:  {from: y1, to: P3}
  Y2:  {from: y2, to: P6}

traffic:
  yards: [y1, y2]
  classes:                       # with no `to`, they are to circulate for ever
    normal:  {from: y1, trains: 1}
    express: {from: y2, trains: 1}
  rules:
    yard-entry:                  # the interlocking guards the block entered; this guards the next one
      - {at: Y1, no_opposing_in: [s4]}
      - {at: Y2, no_opposing_in: [s6]}
    platform:
      - {class: normal, keep_out: [s1, s5]}
      - {class: express, keep_out: [l1, l5]}
    departure:
      - {at: [C1, CL1, A5, AL5], no_opposing_in: [s2, s3, s4]}
      - {at: [C5, CL5, A1, AL1], no_opposing_in: [s6, s7, s8]}
  expect:
    no_dead_moves: true
    home_state: true
    never_in: {normal: [s1, s5], express: [l1, l5]}

routes:
  C1-C2:  {entry: C1, exit: C2, sections: [P2, s2], points: {P2: normal}, flank: {signals: [CL1]},
           conflicts: [CL1-C2, A2-A1, A2-AL1, A3-A2]}
  CL1-C2: {entry: CL1, exit: C2, sections: [P2, s2], points: {P2: reverse}, flank: {signals: [C1]},
           conflicts: [C1-C2, A2-A1, A2-AL1, A3-A2]}
  C2-C3:  {entry: C2, exit: C3, sections: [P3, s3], points: {P3: normal}, flank: {signals: [Y1]},
           conflicts: [A3-A2, A3-y1, A4-A3, Y1-C3]}
  C3-C4:  {entry: C3, exit: C4, sections: [s4], conflicts: [A5-A4, AL5-A4]}
  C4-C5:  {entry: C4, exit: C5, sections: [P4, s5], points: {P4: normal}, flank: {signals: [AL5]},
           conflicts: [C4-CL5, A5-A4, AL5-A4, A6-A5]}
  C4-CL5: {entry: C4, exit: CL5, sections: [P4, l5], points: {P4: reverse}, flank: {signals: [A5]},
           conflicts: [C4-C5, A5-A4, AL5-A4, A6-AL5]}
  C5-C6:  {entry: C5, exit: C6, sections: [P5, s6], points: {P5: normal}, flank: {signals: [CL5]},
           conflicts: [CL5-C6, A6-A5, A6-AL5, A7-A6]}
  CL5-C6: {entry: CL5, exit: C6, sections: [P5, s6], points: {P5: reverse}, flank: {signals: [C5]},
           conflicts: [C5-C6, A6-A5, A6-AL5, A7-A6]}
  C6-C7:  {entry: C6, exit: C7, sections: [s7], conflicts: [A8-A7, Y2-A7]}
  C7-C8:  {entry: C7, exit: C8, sections: [P6, s8], points: {P6: normal}, flank: {signals: [Y2]},
           conflicts: [C7-y2, A1-A8, AL1-A8, A8-A7, Y2-A7]}
  C7-y2:  {entry: C7, exit: buffer, sections: [P6, y2], points: {P6: reverse}, flank: {signals: [A8]},
           conflicts: [C7-C8, A8-A7, Y2-A7]}
  C8-C1:  {entry: C8, exit: C1, sections: [P1, s1], points: {P1: normal}, flank: {signals: [AL1]},
           conflicts: [C8-CL1, A1-A8, AL1-A8, A2-A1]}
  C8-CL1: {entry: C8, exit: CL1, sections: [P1, l1], points: {P1: reverse}, flank: {signals: [A1]},
           conflicts: [C8-C1, A1-A8, AL1-A8, A2-AL1]}
  A1-A8:  {entry: A1, exit: A8, sections: [P1, s8], points: {P1: normal}, flank: {signals: [AL1]},
           conflicts: [C7-C8, C8-C1, C8-CL1, AL1-A8]}
  AL1-A8: {entry: AL1, exit: A8, sections: [P1, s8], points: {P1: reverse}, flank: {signals: [A1]},
           conflicts: [C7-C8, C8-C1, C8-CL1, A1-A8]}
  A2-A1:  {entry: A2, exit: A1, sections: [P2, s1], points: {P2: normal}, flank: {signals: [CL1]},
           conflicts: [C1-C2, CL1-C2, C8-C1, A2-AL1]}
  A2-AL1: {entry: A2, exit: AL1, sections: [P2, l1], points: {P2: reverse}, flank: {signals: [C1]},
           conflicts: [C1-C2, CL1-C2, C8-CL1, A2-A1]}
  A3-A2:  {entry: A3, exit: A2, sections: [P3, s2], points: {P3: normal}, flank: {signals: [Y1]},
           conflicts: [C1-C2, CL1-C2, C2-C3, A3-y1, Y1-C3]}
  A3-y1:  {entry: A3, exit: buffer, sections: [P3, y1], points: {P3: reverse}, flank: {signals: [C2]},
           conflicts: [C2-C3, A3-A2, Y1-C3]}
  A4-A3:  {entry: A4, exit: A3, sections: [s3], conflicts: [C2-C3, Y1-C3]}
  A5-A4:  {entry: A5, exit: A4, sections: [P4, s4], points: {P4: normal}, flank: {signals: [AL5]},
           conflicts: [C3-C4, C4-C5, C4-CL5, AL5-A4]}
  AL5-A4: {entry: AL5, exit: A4, sections: [P4, s4], points: {P4: reverse}, flank: {signals: [A5]},
           conflicts: [C3-C4, C4-C5, C4-CL5, A5-A4]}
  A6-A5:  {entry: A6, exit: A5, sections: [P5, s5], points: {P5: normal}, flank: {signals: [CL5]},
           conflicts: [C4-C5, C5-C6, CL5-C6, A6-AL5]}
  A6-AL5: {entry: A6, exit: AL5, sections: [P5, l5], points: {P5: reverse}, flank: {signals: [C5]},
           conflicts: [C4-CL5, C5-C6, CL5-C6, A6-A5]}
  A7-A6:  {entry: A7, exit: A6, sections: [s6], conflicts: [C5-C6, CL5-C6]}
  A8-A7:  {entry: A8, exit: A7, sections: [P6, s7], points: {P6: normal}, flank: {signals: [Y2]},
           conflicts: [C6-C7, C7-C8, C7-y2, Y2-A7]}
  Y1-C3:  {entry: Y1, exit: C3, sections: [P3, s3], points: {P3: reverse}, flank: {signals: [C2]},
           conflicts: [C2-C3, A3-A2, A3-y1, A4-A3]}
  Y2-A7:  {entry: Y2, exit: A7, sections: [P6, s7], points: {P6: reverse}, flank: {signals: [A8]},
           conflicts: [C6-C7, C7-C8, C7-y2, A8-A7]}
