# Synthetic. A driver beyond the boundary sees A at green. A and B are cancelled, and he slides past both.
trains: {line_speed: 32, braking: 0.45}
tracks:
  Short: {ends: [boundary, Middle], length: 40}
  Middle: {ends: [Short, Last], length: 100}
  Last: {ends: [Middle, buffer], length: 400}
signals:
  A: {from: boundary, to: Short}
  B: {from: Short, to: Middle}
  C: {from: Middle, to: Last}
