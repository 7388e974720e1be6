# Qiu et al., Table 2: no flexibility, all of it, and each kind alone.
format: 1
case: park_dro
runs: 200
variants:
  none: {components.*_load.shift: null, components.blender.max_volume_share: 0}
  all: {}
  electric demand response: {components.heat_load.shift: null, components.blender.max_volume_share: 0}
  thermal demand response: {components.power_load.shift: null, components.blender.max_volume_share: 0}
  hydrogen blending: {components.*_load.shift: null}
