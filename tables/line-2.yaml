# Synthetic: a line of the size that Moaveni, Sandidzadeh and Keshavarz give for Tehran Metro Line 2: 24.2 km,
# 22 stations, two tracks worked both ways, 235 blocks, 17 points and 142 routes, kept in a spreadsheet. Only
# those figures are theirs. `leverframe derive line-2.yaml -o line-2.xlsx` writes the table.
#
# Blocks E0 to E116 are the eastbound track and W0 to W116 the westbound, both counted from the west. Signal SE8
# leads out of E8 with the traffic, and RE40 out of E40 against it. Blocks 1, 39, 77 and 115 hold two crossovers
# each, and the depot joins at E59.
format: 1
name: Line 2 (synthetic)
timing: {point_throw: 14, approach_release: 60}
routes: line-2.xlsx

tracks:
  E0: {ends: [boundary, P1], length: 200}
  E2: {ends: [P4, E3], length: 160}  # station 1
  E3: {ends: [E2, E4], length: 240, gradient: 20}
  E4: {ends: [E3, E5], length: 200}
  E5: {ends: [E4, E6], length: 220}
  E6: {ends: [E5, E7], length: 200}
  E7: {ends: [E6, E8], length: 240, gradient: -20}
  E8: {ends: [E7, E9], length: 160}  # station 2
  E9: {ends: [E8, E10], length: 240}
  E10: {ends: [E9, E11], length: 200}
  E11: {ends: [E10, E12], length: 220, gradient: 30}
  E12: {ends: [E11, E13], length: 200}
  E13: {ends: [E12, E14], length: 220, gradient: -10}
  E14: {ends: [E13, E15], length: 160}  # station 3
  E15: {ends: [E14, E16], length: 240}
  E16: {ends: [E15, E17], length: 200}
  E17: {ends: [E16, E18], length: 240}
  E18: {ends: [E17, E19], length: 160}  # station 4
  E19: {ends: [E18, E20], length: 220, gradient: 20}
  E20: {ends: [E19, E21], length: 200}
  E21: {ends: [E20, E22], length: 240, curve: 300, speed: 60}
  E22: {ends: [E21, E23], length: 200}
  E23: {ends: [E22, E24], length: 240, gradient: -20}
  E24: {ends: [E23, E25], length: 160}  # station 5
  E25: {ends: [E24, E26], length: 220}
  E26: {ends: [E25, E27], length: 200}
  E27: {ends: [E26, E28], length: 220, gradient: 30}
  E28: {ends: [E27, E29], length: 200}
  E29: {ends: [E28, E30], length: 240, gradient: -10}
  E30: {ends: [E29, E31], length: 160}  # station 6
  E31: {ends: [E30, E32], length: 240}
  E32: {ends: [E31, E33], length: 200}
  E33: {ends: [E32, E34], length: 220}
  E34: {ends: [E33, E35], length: 160}  # station 7
  E35: {ends: [E34, E36], length: 240, gradient: 20}
  E36: {ends: [E35, E37], length: 200}
  E37: {ends: [E36, E38], length: 240}
  E38: {ends: [E37, P5], length: 200}
  E40: {ends: [P8, E41], length: 160}  # station 8
  E41: {ends: [E40, E42], length: 220}
  E42: {ends: [E41, E43], length: 200}
  E43: {ends: [E42, E44], length: 220, gradient: 30}
  E44: {ends: [E43, E45], length: 200}
  E45: {ends: [E44, E46], length: 240, gradient: -10}
  E46: {ends: [E45, E47], length: 160}  # station 9
  E47: {ends: [E46, E48], length: 240, curve: 300, speed: 60}
  E48: {ends: [E47, E49], length: 200}
  E49: {ends: [E48, E50], length: 220}
  E50: {ends: [E49, E51], length: 160}  # station 10
  E51: {ends: [E50, E52], length: 220, gradient: 20}
  E52: {ends: [E51, E53], length: 200}
  E53: {ends: [E52, E54], length: 240}
  E54: {ends: [E53, E55], length: 200}
  E55: {ends: [E54, E56], length: 220, gradient: -20}
  E56: {ends: [E55, E57], length: 160}  # station 11
  E57: {ends: [E56, E58], length: 220}
  E58: {ends: [E57, P17], length: 200}
  E60: {ends: [P17, E61], length: 200}
  E61: {ends: [E60, E62], length: 240, gradient: -10}
  E62: {ends: [E61, E63], length: 160}  # station 12
  E63: {ends: [E62, E64], length: 240}
  E64: {ends: [E63, E65], length: 200}
  E65: {ends: [E64, E66], length: 220}
  E66: {ends: [E65, E67], length: 160}  # station 13
  E67: {ends: [E66, E68], length: 220, gradient: 20}
  E68: {ends: [E67, E69], length: 200}
  E69: {ends: [E68, E70], length: 240}
  E70: {ends: [E69, E71], length: 200}
  E71: {ends: [E70, E72], length: 220, gradient: -20}
  E72: {ends: [E71, E73], length: 160}  # station 14
  E73: {ends: [E72, E74], length: 220, curve: 300, speed: 60}
  E74: {ends: [E73, E75], length: 200}
  E75: {ends: [E74, E76], length: 240, gradient: 30}
  E76: {ends: [E75, P9], length: 200}
  E78: {ends: [P12, E79], length: 160}  # station 15
  E79: {ends: [E78, E80], length: 240}
  E80: {ends: [E79, E81], length: 200}
  E81: {ends: [E80, E82], length: 220}
  E82: {ends: [E81, E83], length: 160}  # station 16
  E83: {ends: [E82, E84], length: 220, gradient: 20}
  E84: {ends: [E83, E85], length: 200}
  E85: {ends: [E84, E86], length: 240}
  E86: {ends: [E85, E87], length: 200}
  E87: {ends: [E86, E88], length: 220, gradient: -20}
  E88: {ends: [E87, E89], length: 160}  # station 17
  E89: {ends: [E88, E90], length: 220}
  E90: {ends: [E89, E91], length: 200}
  E91: {ends: [E90, E92], length: 240, gradient: 30}
  E92: {ends: [E91, E93], length: 200}
  E93: {ends: [E92, E94], length: 240, gradient: -10}
  E94: {ends: [E93, E95], length: 160}  # station 18
  E95: {ends: [E94, E96], length: 220}
  E96: {ends: [E95, E97], length: 200}
  E97: {ends: [E96, E98], length: 220}
  E98: {ends: [E97, E99], length: 160}  # station 19
  E99: {ends: [E98, E100], length: 240, gradient: 20, curve: 300, speed: 60}
  E100: {ends: [E99, E101], length: 200}
  E101: {ends: [E100, E102], length: 220}
  E102: {ends: [E101, E103], length: 200}
  E103: {ends: [E102, E104], length: 220, gradient: -20}
  E104: {ends: [E103, E105], length: 160}  # station 20
  E105: {ends: [E104, E106], length: 240}
  E106: {ends: [E105, E107], length: 200}
  E107: {ends: [E106, E108], length: 240, gradient: 30}
  E108: {ends: [E107, E109], length: 200}
  E109: {ends: [E108, E110], length: 220, gradient: -10}
  E110: {ends: [E109, E111], length: 160}  # station 21
  E111: {ends: [E110, E112], length: 220}
  E112: {ends: [E111, E113], length: 200}
  E113: {ends: [E112, E114], length: 240}
  E114: {ends: [E113, P13], length: 160}  # station 22
  E116: {ends: [P16, boundary], length: 200}
  W0: {ends: [boundary, P2], length: 200}
  W2: {ends: [P3, W3], length: 160}  # station 1
  W3: {ends: [W2, W4], length: 240, gradient: 20}
  W4: {ends: [W3, W5], length: 200}
  W5: {ends: [W4, W6], length: 220}
  W6: {ends: [W5, W7], length: 200}
  W7: {ends: [W6, W8], length: 240, gradient: -20}
  W8: {ends: [W7, W9], length: 160}  # station 2
  W9: {ends: [W8, W10], length: 240}
  W10: {ends: [W9, W11], length: 200}
  W11: {ends: [W10, W12], length: 220, gradient: 30}
  W12: {ends: [W11, W13], length: 200}
  W13: {ends: [W12, W14], length: 220, gradient: -10}
  W14: {ends: [W13, W15], length: 160}  # station 3
  W15: {ends: [W14, W16], length: 240}
  W16: {ends: [W15, W17], length: 200}
  W17: {ends: [W16, W18], length: 240}
  W18: {ends: [W17, W19], length: 160}  # station 4
  W19: {ends: [W18, W20], length: 220, gradient: 20}
  W20: {ends: [W19, W21], length: 200}
  W21: {ends: [W20, W22], length: 240, curve: 300, speed: 60}
  W22: {ends: [W21, W23], length: 200}
  W23: {ends: [W22, W24], length: 240, gradient: -20}
  W24: {ends: [W23, W25], length: 160}  # station 5
  W25: {ends: [W24, W26], length: 220}
  W26: {ends: [W25, W27], length: 200}
  W27: {ends: [W26, W28], length: 220, gradient: 30}
  W28: {ends: [W27, W29], length: 200}
  W29: {ends: [W28, W30], length: 240, gradient: -10}
  W30: {ends: [W29, W31], length: 160}  # station 6
  W31: {ends: [W30, W32], length: 240}
  W32: {ends: [W31, W33], length: 200}
  W33: {ends: [W32, W34], length: 220}
  W34: {ends: [W33, W35], length: 160}  # station 7
  W35: {ends: [W34, W36], length: 240, gradient: 20}
  W36: {ends: [W35, W37], length: 200}
  W37: {ends: [W36, W38], length: 240}
  W38: {ends: [W37, P6], length: 200}
  W40: {ends: [P7, W41], length: 160}  # station 8
  W41: {ends: [W40, W42], length: 220}
  W42: {ends: [W41, W43], length: 200}
  W43: {ends: [W42, W44], length: 220, gradient: 30}
  W44: {ends: [W43, W45], length: 200}
  W45: {ends: [W44, W46], length: 240, gradient: -10}
  W46: {ends: [W45, W47], length: 160}  # station 9
  W47: {ends: [W46, W48], length: 240, curve: 300, speed: 60}
  W48: {ends: [W47, W49], length: 200}
  W49: {ends: [W48, W50], length: 220}
  W50: {ends: [W49, W51], length: 160}  # station 10
  W51: {ends: [W50, W52], length: 220, gradient: 20}
  W52: {ends: [W51, W53], length: 200}
  W53: {ends: [W52, W54], length: 240}
  W54: {ends: [W53, W55], length: 200}
  W55: {ends: [W54, W56], length: 220, gradient: -20}
  W56: {ends: [W55, W57], length: 160}  # station 11
  W57: {ends: [W56, W58], length: 220}
  W58: {ends: [W57, W59], length: 200}
  W59: {ends: [W58, W60], length: 220, gradient: 30}
  W60: {ends: [W59, W61], length: 200}
  W61: {ends: [W60, W62], length: 240, gradient: -10}
  W62: {ends: [W61, W63], length: 160}  # station 12
  W63: {ends: [W62, W64], length: 240}
  W64: {ends: [W63, W65], length: 200}
  W65: {ends: [W64, W66], length: 220}
  W66: {ends: [W65, W67], length: 160}  # station 13
  W67: {ends: [W66, W68], length: 220, gradient: 20}
  W68: {ends: [W67, W69], length: 200}
  W69: {ends: [W68, W70], length: 240}
  W70: {ends: [W69, W71], length: 200}
  W71: {ends: [W70, W72], length: 220, gradient: -20}
  W72: {ends: [W71, W73], length: 160}  # station 14
  W73: {ends: [W72, W74], length: 220, curve: 300, speed: 60}
  W74: {ends: [W73, W75], length: 200}
  W75: {ends: [W74, W76], length: 240, gradient: 30}
  W76: {ends: [W75, P10], length: 200}
  W78: {ends: [P11, W79], length: 160}  # station 15
  W79: {ends: [W78, W80], length: 240}
  W80: {ends: [W79, W81], length: 200}
  W81: {ends: [W80, W82], length: 220}
  W82: {ends: [W81, W83], length: 160}  # station 16
  W83: {ends: [W82, W84], length: 220, gradient: 20}
  W84: {ends: [W83, W85], length: 200}
  W85: {ends: [W84, W86], length: 240}
  W86: {ends: [W85, W87], length: 200}
  W87: {ends: [W86, W88], length: 220, gradient: -20}
  W88: {ends: [W87, W89], length: 160}  # station 17
  W89: {ends: [W88, W90], length: 220}
  W90: {ends: [W89, W91], length: 200}
  W91: {ends: [W90, W92], length: 240, gradient: 30}
  W92: {ends: [W91, W93], length: 200}
  W93: {ends: [W92, W94], length: 240, gradient: -10}
  W94: {ends: [W93, W95], length: 160}  # station 18
  W95: {ends: [W94, W96], length: 220}
  W96: {ends: [W95, W97], length: 200}
  W97: {ends: [W96, W98], length: 220}
  W98: {ends: [W97, W99], length: 160}  # station 19
  W99: {ends: [W98, W100], length: 240, gradient: 20, curve: 300, speed: 60}
  W100: {ends: [W99, W101], length: 200}
  W101: {ends: [W100, W102], length: 220}
  W102: {ends: [W101, W103], length: 200}
  W103: {ends: [W102, W104], length: 220, gradient: -20}
  W104: {ends: [W103, W105], length: 160}  # station 20
  W105: {ends: [W104, W106], length: 240}
  W106: {ends: [W105, W107], length: 200}
  W107: {ends: [W106, W108], length: 240, gradient: 30}
  W108: {ends: [W107, W109], length: 200}
  W109: {ends: [W108, W110], length: 220, gradient: -10}
  W110: {ends: [W109, W111], length: 160}  # station 21
  W111: {ends: [W110, W112], length: 220}
  W112: {ends: [W111, W113], length: 200}
  W113: {ends: [W112, W114], length: 240}
  W114: {ends: [W113, P14], length: 160}  # station 22
  W116: {ends: [P15, boundary], length: 200}
  Depot: {ends: [P17, boundary], length: 300, speed: 25}
points:
  P1: {section: E1, toe: E0, normal: P4, reverse: P2, length: 110, paired: P2}
  P2: {section: W1, toe: P3, normal: W0, reverse: P1, length: 110}
  P3: {section: W1, toe: P2, normal: W2, reverse: P4, length: 110, paired: P4}
  P4: {section: E1, toe: E2, normal: P1, reverse: P3, length: 110}
  P5: {section: E39, toe: E38, normal: P8, reverse: P6, length: 110, paired: P6}
  P6: {section: W39, toe: P7, normal: W38, reverse: P5, length: 110}
  P7: {section: W39, toe: P6, normal: W40, reverse: P8, length: 110, paired: P8}
  P8: {section: E39, toe: E40, normal: P5, reverse: P7, length: 110}
  P9: {section: E77, toe: E76, normal: P12, reverse: P10, length: 110, paired: P10}
  P10: {section: W77, toe: P11, normal: W76, reverse: P9, length: 110}
  P11: {section: W77, toe: P10, normal: W78, reverse: P12, length: 110, paired: P12}
  P12: {section: E77, toe: E78, normal: P9, reverse: P11, length: 110}
  P13: {section: E115, toe: E114, normal: P16, reverse: P14, length: 110, paired: P14}
  P14: {section: W115, toe: P15, normal: W114, reverse: P13, length: 110}
  P15: {section: W115, toe: P14, normal: W116, reverse: P16, length: 110, paired: P16}
  P16: {section: E115, toe: E116, normal: P13, reverse: P15, length: 110}
  P17: {section: E59, toe: E58, normal: E60, reverse: Depot, length: 220}
signals:
  SE0: {from: E0, to: P1}
  SE2: {from: E2, to: E3}
  SE4: {from: E4, to: E5}
  SE6: {from: E6, to: E7}
  SE8: {from: E8, to: E9}
  SE10: {from: E10, to: E11}
  SE12: {from: E12, to: E13}
  SE14: {from: E14, to: E15}
  SE16: {from: E16, to: E17}
  SE18: {from: E18, to: E19}
  SE20: {from: E20, to: E21}
  SE22: {from: E22, to: E23}
  SE24: {from: E24, to: E25}
  SE26: {from: E26, to: E27}
  SE28: {from: E28, to: E29}
  SE30: {from: E30, to: E31}
  SE32: {from: E32, to: E33}
  SE34: {from: E34, to: E35}
  SE36: {from: E36, to: E37}
  SE38: {from: E38, to: P5}
  SE40: {from: E40, to: E41}
  SE42: {from: E42, to: E43}
  SE44: {from: E44, to: E45}
  SE46: {from: E46, to: E47}
  SE48: {from: E48, to: E49}
  SE50: {from: E50, to: E51}
  SE52: {from: E52, to: E53}
  SE54: {from: E54, to: E55}
  SE56: {from: E56, to: E57}
  SE58: {from: E58, to: P17}
  SE60: {from: E60, to: E61}
  SE62: {from: E62, to: E63}
  SE64: {from: E64, to: E65}
  SE66: {from: E66, to: E67}
  SE68: {from: E68, to: E69}
  SE70: {from: E70, to: E71}
  SE72: {from: E72, to: E73}
  SE74: {from: E74, to: E75}
  SE76: {from: E76, to: P9}
  SE78: {from: E78, to: E79}
  SE80: {from: E80, to: E81}
  SE82: {from: E82, to: E83}
  SE84: {from: E84, to: E85}
  SE86: {from: E86, to: E87}
  SE88: {from: E88, to: E89}
  SE90: {from: E90, to: E91}
  SE92: {from: E92, to: E93}
  SE94: {from: E94, to: E95}
  SE96: {from: E96, to: E97}
  SE98: {from: E98, to: E99}
  SE100: {from: E100, to: E101}
  SE102: {from: E102, to: E103}
  SE104: {from: E104, to: E105}
  SE106: {from: E106, to: E107}
  SE108: {from: E108, to: E109}
  SE110: {from: E110, to: E111}
  SE112: {from: E112, to: E113}
  SE114: {from: E114, to: P13}
  SW116: {from: W116, to: P15}
  SW114: {from: W114, to: W113}
  SW112: {from: W112, to: W111}
  SW110: {from: W110, to: W109}
  SW108: {from: W108, to: W107}
  SW106: {from: W106, to: W105}
  SW104: {from: W104, to: W103}
  SW102: {from: W102, to: W101}
  SW100: {from: W100, to: W99}
  SW98: {from: W98, to: W97}
  SW96: {from: W96, to: W95}
  SW94: {from: W94, to: W93}
  SW92: {from: W92, to: W91}
  SW90: {from: W90, to: W89}
  SW88: {from: W88, to: W87}
  SW86: {from: W86, to: W85}
  SW84: {from: W84, to: W83}
  SW82: {from: W82, to: W81}
  SW80: {from: W80, to: W79}
  SW78: {from: W78, to: P11}
  SW76: {from: W76, to: W75}
  SW74: {from: W74, to: W73}
  SW72: {from: W72, to: W71}
  SW70: {from: W70, to: W69}
  SW68: {from: W68, to: W67}
  SW66: {from: W66, to: W65}
  SW64: {from: W64, to: W63}
  SW62: {from: W62, to: W61}
  SW60: {from: W60, to: W59}
  SW58: {from: W58, to: W57}
  SW56: {from: W56, to: W55}
  SW54: {from: W54, to: W53}
  SW52: {from: W52, to: W51}
  SW50: {from: W50, to: W49}
  SW48: {from: W48, to: W47}
  SW46: {from: W46, to: W45}
  SW44: {from: W44, to: W43}
  SW42: {from: W42, to: W41}
  SW40: {from: W40, to: P7}
  SW38: {from: W38, to: W37}
  SW36: {from: W36, to: W35}
  SW34: {from: W34, to: W33}
  SW32: {from: W32, to: W31}
  SW30: {from: W30, to: W29}
  SW28: {from: W28, to: W27}
  SW26: {from: W26, to: W25}
  SW24: {from: W24, to: W23}
  SW22: {from: W22, to: W21}
  SW20: {from: W20, to: W19}
  SW18: {from: W18, to: W17}
  SW16: {from: W16, to: W15}
  SW14: {from: W14, to: W13}
  SW12: {from: W12, to: W11}
  SW10: {from: W10, to: W9}
  SW8: {from: W8, to: W7}
  SW6: {from: W6, to: W5}
  SW4: {from: W4, to: W3}
  SW2: {from: W2, to: P3}
  RE2: {from: E2, to: P4}
  RW0: {from: W0, to: P2}
  RE40: {from: E40, to: P8}
  RW38: {from: W38, to: P6}
  RE78: {from: E78, to: P12}
  RW76: {from: W76, to: P10}
  RE116: {from: E116, to: P16}
  RW114: {from: W114, to: P14}
  SD: {from: Depot, to: P17}
