title: profile of time on 40 positive definite problems.
figure: profile
row_heading: "n"
common:
  problem: positive_definite
  repeats: 10
  replicates: 5
  tol: 1.0e-6
  solver: penalty
  solver.threshold: 1.0e-6
rows:
  "20": {problem.n: 20}
  "50": {problem.n: 50}
  "100": {problem.n: 100}
  "200": {problem.n: 200}
columns:
  phi2: {solver.function: phi2}
  phi5: {solver.function: phi5}
  phi6: {solver.function: phi6}
claims:
  - {text: phi5 beats phi2, A: phi5, B: phi2, measure: time}
  - {text: phi2 beats phi6, A: phi2, B: phi6, measure: time}
  - {text: phi5 beats phi2, A: phi5, B: phi2, measure: iterations}
  - {text: phi2 beats phi6, A: phi2, B: phi6, measure: iterations}
quick:
  rows: ["20"]
