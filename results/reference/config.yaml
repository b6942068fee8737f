paper: all
table: all
quick: false
readings: best
workers: 2
threads: 1
left_out: []
