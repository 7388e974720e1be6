# The IEEE RTS-79 with its network, until EENS is known to 5%.
format: 1
system: rts79
study:
  kind: assess
  samples: 5000
  target_cov: 0.05
  seed: 1
  # With `network: copper_plate` the lines are ignored, and `method: convolution` then gives the exact answer.
