# Synthetic: more trains are offered to each line than it can take. Compare the trains per hour of
# leverframe simulate line-7.yaml line-7-capacity.yaml
# leverframe simulate line-7-long.yaml line-7-capacity.yaml
format: 1
kind: scenario
name: As many trains as the routes allow
classes:
  metro: {length: 140, speed: 80, acceleration: 1, braking: 1}
rules: {dwell: 30, recovery: false, withdraw_after: 30}
trains:
  West: {from: S1, calls: [T17], to: T7151, every: 60, count: 20}
  East: {from: S6, calls: [T18], to: T7212, every: 60, count: 20}
