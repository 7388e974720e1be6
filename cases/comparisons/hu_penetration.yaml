# Hu et al., Fig. 14, on the 39-bus grid: wind and PV at 1, 1.5 and 2 times their size, with their lines, and the
# sites at half and at one and a half times their cost.
format: 1
case: ieee39_seasonal_storage
variants:
  800 MW, cheap:
    components.wind.capacity_mw: 500
    components.tie_wind.capacity_mw: 300
    components.pv.capacity_mw: 300
    components.tie_pv.capacity_mw: 180
    study.seasons.sites.cost_per_mw: 160000
    study.seasons.sites.cost_per_kg: 15
  800 MW, dear:
    components.wind.capacity_mw: 500
    components.tie_wind.capacity_mw: 300
    components.pv.capacity_mw: 300
    components.tie_pv.capacity_mw: 180
    study.seasons.sites.cost_per_mw: 480000
    study.seasons.sites.cost_per_kg: 45
  1200 MW, cheap:
    components.wind.capacity_mw: 750
    components.tie_wind.capacity_mw: 450
    components.pv.capacity_mw: 450
    components.tie_pv.capacity_mw: 270
    study.seasons.sites.cost_per_mw: 160000
    study.seasons.sites.cost_per_kg: 15
  1200 MW, dear:
    components.wind.capacity_mw: 750
    components.tie_wind.capacity_mw: 450
    components.pv.capacity_mw: 450
    components.tie_pv.capacity_mw: 270
    study.seasons.sites.cost_per_mw: 480000
    study.seasons.sites.cost_per_kg: 45
  1600 MW, cheap:
    components.wind.capacity_mw: 1000
    components.tie_wind.capacity_mw: 600
    components.pv.capacity_mw: 600
    components.tie_pv.capacity_mw: 360
    study.seasons.sites.cost_per_mw: 160000
    study.seasons.sites.cost_per_kg: 15
  1600 MW, dear:
    components.wind.capacity_mw: 1000
    components.tie_wind.capacity_mw: 600
    components.pv.capacity_mw: 600
    components.tie_pv.capacity_mw: 360
    study.seasons.sites.cost_per_mw: 480000
    study.seasons.sites.cost_per_kg: 45
