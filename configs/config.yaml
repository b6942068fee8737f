# The defaults of `socbench run`; `socbench run --help` explains each key.
problem: dense_socp
solver: auto
seed: 0
repeats: 1
replicates: 1
tol: 1.0e-8
start: null
time_limit: null
memory_limit: null
threads: 1
sequence: null
out: results/run
workers: null
force: false
shard: null
shards: null
