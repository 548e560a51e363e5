# Synthetic. A terminus at one end of a single line. Start clears only with the consent of the far end. joined/single-
# line.yaml proves two of them together.
format: 1
name: One end of a single line
tracks:
  Platform: {ends: [buffer, Throat], length: 300}
  Throat: {ends: [Platform, Line], length: 100}
  Line: {ends: [Throat, boundary], length: 3000}
links:
  Line: {at: Line, delay: 2}
signals:
  Start: {from: Platform, to: Throat}
  Home: {from: Line, to: Throat}

routes:
  In: {entry: Home, exit: buffer, sections: [Throat, Platform], conflicts: [Out]}
  Out: {entry: Start, exit: boundary, sections: [Throat, Line], conflicts: [In]}
