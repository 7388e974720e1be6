"""Components with their equations, and the systems made of them."""

# Importing a component's module makes its `type` known to case files.
from ies_sim.system import (  # noqa: F401
    blender,
    common_cause,
    converter,
    equipment,
    generator,
    links,
    load,
    reserve,
    reservoir,
    sources,
    storage,
)
