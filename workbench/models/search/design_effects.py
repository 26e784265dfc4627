"""How much more than its width each feature gains by chance, where rows are not a plain sample."""

from workbench.models.arrays import Floats
from workbench.models.design import Design
from workbench.models.least_squares.qr import DesignQR


def design_effects(design: Design, qr: DesignQR) -> Floats:
    """One a feature: the sampling's, over 1 - f where the share f was imputed from the response."""
    effects = design.outcome.sampling.design_effects(design, qr)
    if not design.outcome.sampling.has_noisy_errors:
        effects = effects * design.outcome.family.extra_spread(design)
    for place, term in enumerate(design.terms if design.imputations else ()):
        if (filled := design.variable(term.features[0]).filled) is not None:
            effects[place] /= max(1 - filled.mean(), 0.05)
    return effects
