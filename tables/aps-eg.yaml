# Reconstructed: the APS-EG level crossing. The line speed and the 22 s of warning are the published ones;
# the other figures are plausible choices. For a real site, start from aps-eg-double.yaml.
#
#   PSCh >  |------------- RCA1 -------------|X|------------- RCA2 -------------|  < PSN
#                    |-- RCT1 --|-- RCT2 ----|X|---- RCT3 --|-- RCT4 --|
#                 BAS1                       road                       BAS2
format: 1
kind: crossing
name: APS-EG

trains:
  line_speed: 120         # km/h
  acceleration: 0.6       # m/s2, the greatest
  turnaround: 300         # s, the least time before a train that has passed the road can be back

sections:                 # metres, the same on both sides
  block: 1200             # RCA1, RCA2
  outer: 700              # RCT1, RCT4
  inner: 100              # RCT2, RCT3
  sensor_spacing: 40      # between the wheel sensors, and from the nearer one to the outer section

road:
  crossing_length: 11     # m, Lu
  vehicle_length: 24      # m, La
  distance_to_barrier: 5  # m, L0
  vehicle_speed: 12       # km/h, Va

timing:                   # seconds
  reaction: 2             # T2
  guarantee: 10           # T3
  confirm_clear: 5

barriers: {delay: 12, fall: 8, rise: 8}   # seconds

clock: 12                 # MHz
