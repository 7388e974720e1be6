# Qiu et al., Table 4: the park without and with its hydrogen chain.
format: 1
case: park_dro
runs: 200
variants:
  without hydrogen:
    components.electrolyser.capacity_mw: 0
    components.fuel_cell.capacity_mw: 0
    components.blender.capacity_mw: 0
  with hydrogen: {}
