# Synthetic: the APS-EG controller with all that a real site has. Start from this file for a new crossing.
#
#   PSCh >  |------------- RCA1 -------------|X|------------- RCA2 -------------|  < PSN
#                    |-- RCT1 --|-- RCT2 ----|X|---- RCT3 --|-- RCT4 --|
#                 BAS1                       road                       BAS2
#
# The second track is the same, and the names of its wires start with t2_.
format: 1
kind: crossing
name: APS-EG, double track

tracks: 2
outputs: fail-safe        # a dead wire lights the lamps, drops the barriers, brakes and reports
barrier_detection: true   # a barrier that does not fall stops the trains
lamp_proving: true        # so does a road light that draws no current

trains:                   # with no `turnaround`, the road stays closed until a train has left the block
  line_speed: 120         # km/h
  acceleration: 0.6       # m/s2, the greatest

sections:                 # metres, the same on both sides of both tracks
  block: 1700             # RCA1, RCA2; long enough to tell of a second train before the road opens
  outer: 750              # RCT1, RCT4
  inner: 100              # RCT2, RCT3
  sensor_spacing: 40      # between the wheel sensors, and from the nearer one to the outer section

road:
  crossing_length: 15     # m, Lu
  vehicle_length: 24      # m, La
  distance_to_barrier: 5  # m, L0
  vehicle_speed: 12       # km/h, Va

timing:                   # seconds
  reaction: 2             # T2
  guarantee: 10           # T3
  confirm_clear: 5
  least_open: 10          # the lights do not go out for less than this
  longest_closure: 600    # a longer one is reported

barriers: {delay: 14, fall: 8, rise: 8}   # seconds

clock: 12                 # MHz
