# Synthetic. The terminus of ../link.yaml, with its link left out.
format: 1
name: One end of a single line, with no link
tracks:
  Platform: {ends: [buffer, Throat], length: 300}
  Throat: {ends: [Platform, Line], length: 100}
  Line: {ends: [Throat, boundary], length: 3000}
signals:
  Start: {from: Platform, to: Throat}
  Home: {from: Line, to: Throat}

routes:
  In: {entry: Home, exit: buffer, sections: [Throat, Platform], conflicts: [Out]}
  Out: {entry: Start, exit: boundary, sections: [Throat, Line], conflicts: [In]}
