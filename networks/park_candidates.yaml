# An industrial park with nothing built yet, and a catalogue of candidates, after Xiong et al.; synthetic data.
#
# The peaks and the sizes of the CCHP units, boilers and chillers are the paper's. It prints no costs, efficiencies or
# failure rates, so these are round, illustrative values. A fixed cost for each unit stands for economies of scale.
format: 1
series: synthetic_year.csv
nodes:
  power: {carrier: electricity, spill_cost: 0}
  heat: {carrier: heat, spill_cost: 0}
  cooling: {carrier: cooling, spill_cost: 0}
  gas: gas
components:
  power_load: {type: load, node: power, demand_mw: {column: power_pu, scale: 60}, shed_cost: 10000}
  heat_load: {type: load, node: heat, demand_mw: {column: heat_pu, scale: 85}, shed_cost: 4000}
  cooling_load: {type: load, node: cooling, demand_mw: {column: cooling_pu, scale: 75}, shed_cost: 3000}
  substation:
    type: supply
    node: power
    price: [55, 55, 55, 55, 55, 55, 55, 105, 105, 105, 165, 165, 105, 105, 105, 105, 105, 165, 165, 165, 165, 105, 105, 55]
  gas_station: {type: supply, node: gas, price: 40}

  cchp:
    type: cchp
    failure: {mttf_h: 2000, mttr_h: 24}
    invest: {sizes: [5, 10, 15, 20, 25, 30, 35], cost: 2000000, cost_per_mw: 900000}
  boiler:
    type: gas_boiler
    failure: {mttf_h: 4000, mttr_h: 12}
    invest: {sizes: [10, 20, 30, 40, 50, 60, 70, 80, 90, 100], cost: 300000, cost_per_mw: 80000}
  chiller:
    type: electric_chiller
    failure: {mttf_h: 4000, mttr_h: 12}
    invest: {sizes: [2.5, 5, 7.5, 10, 12.5, 15, 17.5, 20, 22.5, 25], cost: 100000, cost_per_mw: 130000}
  battery:
    type: battery
    duration_h: 2
    min_soc: 0.1
    max_soc: 0.9
    final: cyclic
    max_cycles_per_day: 1
    invest: {cost_per_mwh: 200000, max_mwh: 100}
  heat_tank:
    type: heat_tank
    duration_h: 2
    min_soc: 0.1
    max_soc: 0.9
    final: cyclic
    invest: {cost_per_mwh: 20000, max_mwh: 300}
