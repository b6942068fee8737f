row_heading: m, N
rows:
  "50, 100": {problem.n: 100}
  "100, 200": {problem.n: 200}
  "150, 300": {problem.n: 300}
  "200, 400": {problem.n: 400}
  "250, 500": {problem.n: 500}
  "300, 600": {problem.n: 600}
  "350, 700": {problem.n: 700}
  "400, 800": {problem.n: 800}
quick:
  rows: ["50, 100", "100, 200"]
