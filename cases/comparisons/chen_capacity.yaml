# Chen et al., Fig. 7: each store at half and at one and a half times its capacity.
format: 1
case: park_rolling
runs: 3
variants:
  as designed: {}
  battery 50%: {components.battery.capacity_mwh: 8}
  battery 150%: {components.battery.capacity_mwh: 24}
  heat tank 50%: {components.heat_tank.capacity_mwh: 12}
  heat tank 150%: {components.heat_tank.capacity_mwh: 36}
  hydrogen tank 50%: {components.hydrogen_tank.capacity_mwh: 20}
  hydrogen tank 150%: {components.hydrogen_tank.capacity_mwh: 60}
