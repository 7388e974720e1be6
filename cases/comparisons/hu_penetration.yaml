# Hu et al., Fig. 14, on the 39-bus grid: wind and PV at 12% to 70% of the installed capacity, with their lines, and
# the sites at half and at one and a half times their cost.
# The sizes come from the relaxed plan, so a gap of 10% spares the slow search for their whole commitment.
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
    study.mip_gap: 0.1
  800 MW, dear:
    components.wind.capacity_mw: 500
    components.tie_wind.capacity_mw: 300
    components.pv.capacity_mw: 300
    components.tie_pv.capacity_mw: 180
    study.seasons.sites.cost_per_mw: 480000
    study.seasons.sites.cost_per_kg: 45
    study.mip_gap: 0.1
  1200 MW, cheap:
    components.wind.capacity_mw: 750
    components.tie_wind.capacity_mw: 450
    components.pv.capacity_mw: 450
    components.tie_pv.capacity_mw: 270
    study.seasons.sites.cost_per_mw: 160000
    study.seasons.sites.cost_per_kg: 15
    study.mip_gap: 0.1
  1200 MW, dear:
    components.wind.capacity_mw: 750
    components.tie_wind.capacity_mw: 450
    components.pv.capacity_mw: 450
    components.tie_pv.capacity_mw: 270
    study.seasons.sites.cost_per_mw: 480000
    study.seasons.sites.cost_per_kg: 45
    study.mip_gap: 0.1
  1600 MW, cheap:
    components.wind.capacity_mw: 1000
    components.tie_wind.capacity_mw: 600
    components.pv.capacity_mw: 600
    components.tie_pv.capacity_mw: 360
    study.seasons.sites.cost_per_mw: 160000
    study.seasons.sites.cost_per_kg: 15
    study.mip_gap: 0.1
  1600 MW, dear:
    components.wind.capacity_mw: 1000
    components.tie_wind.capacity_mw: 600
    components.pv.capacity_mw: 600
    components.tie_pv.capacity_mw: 360
    study.seasons.sites.cost_per_mw: 480000
    study.seasons.sites.cost_per_kg: 45
    study.mip_gap: 0.1
  2600 MW, cheap:
    components.wind.capacity_mw: 1625
    components.tie_wind.capacity_mw: 975
    components.pv.capacity_mw: 975
    components.tie_pv.capacity_mw: 585
    study.seasons.sites.cost_per_mw: 160000
    study.seasons.sites.cost_per_kg: 15
    study.mip_gap: 0.1
  2600 MW, dear:
    components.wind.capacity_mw: 1625
    components.tie_wind.capacity_mw: 975
    components.pv.capacity_mw: 975
    components.tie_pv.capacity_mw: 585
    study.seasons.sites.cost_per_mw: 480000
    study.seasons.sites.cost_per_kg: 45
    study.mip_gap: 0.1
  6000 MW, cheap:
    components.wind.capacity_mw: 3750
    components.tie_wind.capacity_mw: 2250
    components.pv.capacity_mw: 2250
    components.tie_pv.capacity_mw: 1350
    study.seasons.sites.cost_per_mw: 160000
    study.seasons.sites.cost_per_kg: 15
    study.mip_gap: 0.1
  6000 MW, dear:
    components.wind.capacity_mw: 3750
    components.tie_wind.capacity_mw: 2250
    components.pv.capacity_mw: 2250
    components.tie_pv.capacity_mw: 1350
    study.seasons.sites.cost_per_mw: 480000
    study.seasons.sites.cost_per_kg: 45
    study.mip_gap: 0.1
  14000 MW, cheap:
    components.wind.capacity_mw: 8750
    components.tie_wind.capacity_mw: 5250
    components.pv.capacity_mw: 5250
    components.tie_pv.capacity_mw: 3150
    study.seasons.sites.cost_per_mw: 160000
    study.seasons.sites.cost_per_kg: 15
    study.mip_gap: 0.1
  14000 MW, dear:
    components.wind.capacity_mw: 8750
    components.tie_wind.capacity_mw: 5250
    components.pv.capacity_mw: 5250
    components.tie_pv.capacity_mw: 3150
    study.seasons.sites.cost_per_mw: 480000
    study.seasons.sites.cost_per_kg: 45
    study.mip_gap: 0.1
