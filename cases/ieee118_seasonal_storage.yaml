# Hydrogen storage sited and sized on the IEEE 118-bus grid over five weather years, as in Hu et al.; synthetic data.
#
# The costs of the sites, of shedding and of curtailment, the limits on the sites and the seasonal errors are the paper's.
# The efficiencies, the carbon cap and the grid's own data are illustrative; docs/seasonal-storage.md has the rules.
format: 1
system:
  import: ieee118
  without: [reserve]
  # Each wind and PV plant reaches its bus over a line of its own, rated at 60% of its capacity.
  nodes: {at_wind1: electricity, at_wind2: electricity, at_wind3: electricity, at_pv1: electricity, at_pv2: electricity, at_pv3: electricity}
  components:
    tie_wind1: {type: line, from: at_wind1, to: bus30, reactance_pu: 0.02, capacity_mw: 540}
    tie_wind2: {type: line, from: at_wind2, to: bus64, reactance_pu: 0.02, capacity_mw: 540}
    tie_wind3: {type: line, from: at_wind3, to: bus81, reactance_pu: 0.02, capacity_mw: 540}
    tie_pv1: {type: line, from: at_pv1, to: bus8, reactance_pu: 0.02, capacity_mw: 300}
    tie_pv2: {type: line, from: at_pv2, to: bus38, reactance_pu: 0.02, capacity_mw: 300}
    tie_pv3: {type: line, from: at_pv3, to: bus94, reactance_pu: 0.02, capacity_mw: 300}
  attach:
    wind1: {node: at_wind1}
    wind2: {node: at_wind2}
    wind3: {node: at_wind3}
    pv1: {node: at_pv1}
    pv2: {node: at_pv2}
    pv3: {node: at_pv3}
    "wind*": {availability: wind_pu, curtail_cost: 300}
    "pv*": {availability: pv_pu, curtail_cost: 300}
    "load*": {shed_cost: 600}
study:
  kind: plan
  start: 2025-01-01 00:00
  hours: 8760
  discount_rate: 0.1
  carbon_cap_t: 23800000
  mip_gap: 0.01
  seasons:
    history: synthetic_history.csv
    representative_years: 5
    days_per_season: 4
    confidence: 0.95
    errors:
      wind_pu: {winter: 0.08, spring: 0.08, summer: 0.05, autumn: 0.05}
      pv_pu: {winter: 0.05, spring: 0.08, summer: 0.08, autumn: 0.05}
    sites: {nodes: ["*"], at_most: 12, min_mw: 10, max_mw: 200, cost_per_mw: 320000, cost_per_kg: 30}
