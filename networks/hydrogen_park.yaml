# A small park with power, heat and gas loads and a hydrogen chain, after Qiu et al.; synthetic profiles.
#
# Qiu et al., Protection and Control of Modern Power Systems, 2023. The sizes and efficiencies of the connections,
# stores, electrolyser, fuel cell and boilers, and the gas price, are those of their Table 1 and text.
# The loads, wind, PV, tariff, and all other prices and rates are illustrative.
format: 1
series: synthetic_year.csv
nodes:
  power: electricity
  heat: {carrier: heat, spill_cost: 0}
  waste_heat: {carrier: heat, spill_cost: 0}
  gas: gas
  blend: gas
  hydrogen: hydrogen
components:
  power_load:
    type: load
    node: power
    demand_mw: {column: power_pu, scale: 1.3}
    shed_cost: 2000
    shift: {share: 0.1, cost: 20}
  heat_load:
    type: load
    node: heat
    demand_mw: {column: heat_pu, scale: 1.5}
    shed_cost: 2000
    shift: {share: 0.1, cost: 20}
  gas_load:
    type: load
    node: blend
    demand_mw: [0.3, 0.3, 0.3, 0.3, 0.3, 0.4, 0.5, 0.7, 0.7, 0.6, 0.6, 0.7,
                0.7, 0.6, 0.5, 0.5, 0.6, 0.7, 0.8, 0.7, 0.6, 0.5, 0.4, 0.3]
    shed_cost: 2000

  grid:
    type: supply
    node: power
    capacity_mw: 1.2
    price: [70, 70, 70, 70, 70, 70, 70, 140, 210, 210, 210, 140, 140, 140, 140, 140, 140, 210, 210, 210, 210, 140, 140, 70]
    co2_t_per_mwh: 0.6
    deviation_cost: 100
  gas_network: {type: supply, node: gas, capacity_mw: 1.2, price: 136.1, co2_t_per_mwh: 0.2, deviation_cost: 70}
  wind: {type: renewable, node: power, capacity_mw: 2, availability: wind_pu}
  pv: {type: renewable, node: power, capacity_mw: 3, availability: pv_pu}

  battery:
    type: battery
    capacity_mwh: 1
    power_mw: 0.2
    min_soc: 0.1
    max_soc: 0.9
    charge_efficiency: 0.98
    discharge_efficiency: 0.98
    cost: 10
  gas_boiler: {type: gas_boiler, outputs: {heat: 0.96}, capacity_mw: 0.8, cost: 10}
  electric_boiler: {type: electric_boiler, outputs: {heat: 0.938}, capacity_mw: 1, cost: 10}

  electrolyser: {type: electrolyser, outputs: {hydrogen: 0.8}, capacity_mw: 1, cost: 15}
  hydrogen_tank:
    type: hydrogen_tank
    capacity_mwh: 10
    power_mw: 1
    min_soc: 0.1
    max_soc: 0.9
    charge_efficiency: 0.95
    discharge_efficiency: 0.95
  fuel_cell: {type: fuel_cell, outputs: {power: 0.5, waste_heat: 0.35}, capacity_mw: 0.3, cost: 15}
  # Recovers the fuel cell's heat up to its capacity. The rest is spilled.
  heat_recovery: {type: converter, input: waste_heat, outputs: {heat: 0.9}, capacity_mw: 0.15}
  blender: {type: blender, output: blend, capacity_mw: 0.1, max_volume_share: 0.1}
