# Synthetic. A second train may be called on into the platform, or shunted into the siding, on sight.
format: 1
name: Call-on and shunt
tracks:
  Line: {ends: [boundary, Throat]}
  Throat: {ends: [Line, P1]}
  Platform: {ends: [P1, buffer]}
  Siding: {ends: [P1, buffer]}
points:
  P1: {section: T1, toe: Throat, normal: Platform, reverse: Siding}
signals:
  A: {from: Line, to: Throat}
  B: {from: Platform, to: P1}
  C: {from: Siding, to: P1}

routes:
  A-main:
    {entry: A, exit: buffer, sections: [Throat, T1, Platform], points: {P1: normal}, flank: {signals: [C]},
     conflicts: [A-call-on, A-shunt, B-out, C-out]}
  A-call-on:
    {entry: A, exit: buffer, sections: [Throat, T1, Platform], points: {P1: normal}, flank: {signals: [C]},
     conflicts: [A-main, A-shunt, B-out, C-out], class: call-on}
  A-shunt:
    {entry: A, exit: buffer, sections: [Throat, T1, Siding], points: {P1: reverse}, flank: {signals: [B]},
     conflicts: [A-main, A-call-on, B-out, C-out], class: shunt}
  B-out:
    {entry: B, exit: boundary, sections: [T1, Throat, Line], points: {P1: normal}, flank: {signals: [C]},
     conflicts: [A-main, A-call-on, A-shunt, C-out]}
  C-out:
    {entry: C, exit: boundary, sections: [T1, Throat, Line], points: {P1: reverse}, flank: {signals: [B]},
     conflicts: [A-main, A-call-on, A-shunt, B-out]}
