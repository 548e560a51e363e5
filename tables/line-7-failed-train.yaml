# Synthetic: a failed train on each line reverses, and is taken out of the way over the crossover.
# leverframe simulate line-7.yaml line-7-failed-train.yaml -o out
format: 1
kind: scenario
name: Failed trains cross over
classes:
  metro: {length: 140, speed: 80, acceleration: 1, braking: 1}
rules: {recovery: false, withdraw_after: 30}
trains:
  Failed 1: {from: S1, calls: [T17, {at: T11, dwell: 180, reverse: true}], to: T18}
  Next 1:   {from: S1, depart: 120, calls: [T17], to: T7151}
  Failed 2: {from: S6, depart: 600, calls: [{at: T16, dwell: 180, reverse: true}], to: T7151}
  Next 2:   {from: S6, depart: 720, calls: [T18], to: T7212}
events:
  - {at: 5, request: {from: S2, to: S5}}  # the study's example of a route that does not exist
