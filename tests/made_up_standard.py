"""A standard that nobody published, in one module. Run as a script, it is flanklab with that standard added.

It has a class 0, and mixes DIN's evaluation range with ISO's rule for excess material.
"""

from flanklab.standards import STANDARDS
from flanklab.standards.standard import Recipe, Standard

_CLASSES = range(4)
_CLASS_0_UM = {"runout": 2.0, "profile_total": 3.0}

WORKS_7 = Standard(
    name="Works 7",
    short_names=("w7",),
    classes=_CLASSES,
    recipe=Recipe(profile_share=0.92, slopes_over_whole_flank=(), counts_excess=True),
    out_of_scope=lambda gear: "Works 7 ends at module 10" if gear.module_mm > 10 else None,
    formula_limits_um=lambda _gear: {name: [um * 2**each for each in _CLASSES] for name, um in _CLASS_0_UM.items()},
)

if __name__ == "__main__":
    # This stands for the one line in the registry.
    STANDARDS.append(WORKS_7)

    from service.cli.main import main

    main()
