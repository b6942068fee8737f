# What a Hydra launcher sweeps over: the index of a shard.
index: 0
hydra:
  job:
    name: socbench
    chdir: false
  sweep:
    dir: ${oc.env:SOCBENCH_LAUNCHER_LOGS}
