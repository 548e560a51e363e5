# The two trains of the published study, on the reconstruction in airport.yaml. The times are ours.
# leverframe simulate airport.yaml airport-trains.yaml -o out
format: 1
kind: scenario
name: Two trains
classes:
  unit: {length: 140, speed: 80, acceleration: 1, braking: 1}
trains:
  1: {from: T1, depart: "08:00", to: T6}
  2: {from: T10, depart: "08:00:20", calls: [{at: T13, dwell: 60}], to: T22}
