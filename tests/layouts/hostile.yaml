# Synthetic: names that are keywords, code, formulas, or the same but for case or punctuation.
name: "\"\"\"; import os # \\\nendmodule */ --/ <script>alert(1)</script> coding: rot13"
tracks:
  class: {ends: [boundary, next]}
  "A-1": {ends: [next, "a_1"], section: "=1+1"}
  "a_1": {ends: ["A-1", buffer], section: "it's \"q\" \\"}
  "Ч1": {ends: [next, buffer], section: "two\nlines |x| ; (exit)"}
points:
  next: {section: "010", toe: class, normal: "A-1", reverse: "Ч1"}
signals:
  "NO": {from: class, to: next}
  "no": {from: "A-1", to: next}
  "not  a {{ name }}": {from: "Ч1", to: next}
  "wire": {from: "A-1", to: "a_1"}
