title: four times the Jacobian of the penalised function, and the determinant.
row_heading: row
x: [2, -4, 0]
q: [2, 4, 8]
