# Synthetic, and UNSAFE on purpose: B-West does not close the crossing.
format: 1
name: Level crossing in a route
tracks:
  West: {ends: [boundary, Near]}
  Near: {ends: [West, Road]}
  Road: {ends: [Near, Far]}
  Far: {ends: [Road, East]}
  East: {ends: [Far, boundary]}
level_crossings:
  Mill Lane: {section: Road}
signals:
  A: {from: West, to: Near}
  B: {from: East, to: Far}

routes:
  A-East: {entry: A, exit: boundary, sections: [Near, Road, Far, East], conflicts: [B-West], level_crossings: [Mill Lane]}
  B-West: {entry: B, exit: boundary, sections: [Far, Road, Near, West], conflicts: [A-East]}
