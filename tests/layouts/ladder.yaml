# Synthetic: two points in one section, of which a route may use only one.
tracks:
  Lead: {ends: [boundary, P1]}
  Road1: {ends: [P1, buffer]}
  Road2: {ends: [P2, buffer]}
  Road3: {ends: [P2, buffer]}
points:
  P1: {section: Throat, toe: Lead, normal: Road1, reverse: P2}
  P2: {section: Throat, toe: P1, normal: Road2, reverse: Road3}
signals:
  In: {from: Lead, to: P1}
  Out1: {from: Road1, to: P1}
  Out2: {from: Road2, to: P2}
  Out3: {from: Road3, to: P2}
