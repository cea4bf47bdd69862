"""What minibc raises."""


class ModelError(ValueError):
    """A model, option, row or solution that cannot be used. The message names the argument and the rule."""


class SolutionCutOff(Exception):
    """A plugin removed the solution given as `Options.debug_solution`. The message names the plugin."""


class CheckpointError(ValueError):
    """A checkpoint that is damaged, too new, or for another problem. The file is left as it was."""
