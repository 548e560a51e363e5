# Synthetic: two trains of each class on ring.yaml. The published rules then let four trains jam at a station,
# as `--without one-behind-another` shows. One more rule cures that.
format: 1
traffic:
  classes:
    normal:  {from: y1, trains: 2}
    express: {from: y2, trains: 2}
  rules:
    one-behind-another:
      - {class: normal, at_most: 1, in: [s2, s3, s4, l5]}
      - {class: express, at_most: 1, in: [s4, s3, s2, s1]}
