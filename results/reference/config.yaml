paper: all
table: all
quick: false
workers: 2
threads: 1
