# The TI21-M jointless audio-frequency track circuit, part by part from supply to relay.
# The limits are those published by Nouri, Sandidzadeh and Ghorbani Vaghei, except the ones marked (*),
# which fill gaps in their study. Check them against your own maintenance standard.
#
# Each part is fed by the one above it, unless it says `fed_by`. `from` and `to` include the limit.
# Where a part has several readings, list first the one that shows best what reaches it.
format: 1
kind: track-circuit
name: TI21-M

train: {impedance: rail_ohm, voltage: rail_v, current: rail_a}   # (*) a train lowers the impedance
relay: relay_a

parts:
  F1:
    name: Supply
    inspect: Check the power supply, its fuses and its terminals. If only the current is out, check the load too.
    signals:
      supply_v: {unit: V, from: 22, to: 26}
      supply_a: {unit: A, from: 3, to: 10}
  F2:
    name: Transmitter
    inspect: Check the transmitter and its output setting. If only the current is out, check the load too.
    signals:
      tx_v: {unit: V, from: 35, to: 60}
      tx_a: {unit: A, from: 3, to: 10}
  F3:
    name: Cable TX-MU
    inspect: Check the cable and terminals between the transmitter and its matching unit.
    resistances: {tx_cable_ohm: {to: 0.003, warning_to: 0.005}}
  F4:
    name: TX matching unit
    inspect: Check the matching unit at the transmitter end.
    signals: {tx_mu_v: {unit: V, from: 20, to: 110}}
  F5:
    name: Cable MU-TU
    inspect: Check the cable and terminals between the matching unit and the tuning unit at the transmitter end.
    resistances: {tx_mu_cable_ohm: {to: 5, warning_to: 7}}
  F6:
    name: TX tuning unit
    inspect: Check the tuning unit at the transmitter end.
    signals: {tx_tu_v: {unit: V, from: 2, to: 5}}
  F7:
    name: Cable TU-rail
    inspect: Check the leads and rail connections at the transmitter end.
    resistances: {tx_rail_cable_ohm: {to: 0.005, warning_to: 0.1}}
  F8:
    name: Rail
    inspect: Walk the section for a broken rail or bond. Until it is mended, a train may go unseen there.
    inspect_with_train: Check the rail head and the wheels for rust or contamination, and test the drop shunt.
    resistances: {rail_ohm: {from: 8, to: 14}}
    signals:
      rail_v: {unit: V, from: 0.1, with_train: {to: 0.1}}
      rail_a: {unit: A, from: 0.35, with_train: any, returns_through: F9}
  F9:
    name: Cable rail-TU
    inspect: Check the leads and rail connections at the receiver end.
    resistances: {rx_rail_cable_ohm: {to: 0.005, warning_to: 0.1}}
  F10:
    name: RX tuning unit
    inspect: Check the tuning unit at the receiver end.
    inspect_with_train: Look for a foreign signal entering the tuning unit at the receiver end.
    signals: {rx_tu_v: {unit: V, from: 1, with_train: {to: 1}}}
  F11:
    name: Cable TU-MU
    inspect: Check the cable and terminals between the tuning unit and the matching unit at the receiver end.
    resistances: {rx_tu_cable_ohm: {to: 5, warning_to: 7}}
  F12:
    name: RX matching unit
    inspect: Check the matching unit at the receiver end.
    inspect_with_train: Look for a foreign signal entering the matching unit at the receiver end, or its cable.
    signals: {rx_mu_v: {unit: V, from: 1, with_train: {to: 1}}}
  F13:
    name: Cable MU-RX
    inspect: Check the cable and terminals between the matching unit and the receiver.
    resistances: {rx_cable_ohm: {to: 0.003, warning_to: 0.005}}
  F14:
    name: Receiver
    inspect: Check the receiver, its sensitivity setting and its relay drive.
    inspect_with_train: Check the receiver for an output that stays on, and its input for a foreign signal.
    signals:
      rx_v: {unit: V, from: 0.1, with_train: {to: 0.1}}
      rx_a: {unit: A, from: 0.1, with_train: {to: 0.1}}
      drive_v: {unit: V, from: 40, to: 65, with_train: {to: 0.1}}
  F15:
    name: Relay
    inspect: Check the relay, its coil and its plugboard.
    inspect_with_train: Look for a false feed to the relay coil.
    signals: {relay_a: {unit: A, from: 0.2, to: 0.5, with_train: {below: 0.2}}}   # (*) with a train

  F16:
    name: Cable TX-loop MU
    fed_by: F2
    inspect: Check the cable and terminals between the transmitter and the loop's matching unit.
    resistances: {loop_tx_cable_ohm: {to: 0.003, warning_to: 0.005}}
  F17:
    name: Loop matching unit
    inspect: Check the matching unit of the track-to-train loop.
    signals: {loop_mu_v: {unit: V, from: 20, to: 110}}   # (*) as for the TX matching unit
  F18:
    name: Cable loop MU-loop
    inspect: Check the cable and terminals between the loop and its matching unit.
    resistances: {loop_mu_cable_ohm: {to: 5, warning_to: 7}}
  F19:
    name: Cable loop
    inspect: Check the track-to-train cable loop along the section.
    resistances: {loop_ohm: {to: 1, warning_to: 1.5}}
