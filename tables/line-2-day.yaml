# Synthetic: an 18-hour day on Line 2, with a train each way every 5 minutes and small disturbances.
# One eastbound block is obstructed for 20 minutes in the morning.
# leverframe simulate line-2.yaml line-2-day.yaml -o out
format: 1
kind: scenario
name: A day, with an obstruction at 08:00
seed: 1
classes:
  metro: {length: 140, speed: 80, acceleration: 1, braking: 1}
rules: {clear_blocks: 1, dwell: 30, min_dwell: 20, margin: 8}
disturbances: {run: 4, dwell: 6}
trains:
  East:
    from: E0
    calls: [E2, E8, E14, E18, E24, E30, E34, E40, E46, E50, E56, E62, E66, E72, E78, E82, E88, E94, E98, E104,
            E110, E114]
    to: E116
    depart: "05:30"
    every: 300
    until: "23:25"
  West:
    from: W116
    calls: [W114, W110, W104, W98, W94, W88, W82, W78, W72, W66, W62, W56, W50, W46, W40, W34, W30, W24, W18,
            W14, W8, W2]
    to: W0
    depart: "05:30"
    every: 300
    until: "23:25"
events:
  - {at: "08:00", obstruct: E60, for: 1200}
