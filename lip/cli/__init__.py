"""The `lip` command. Each subcommand is a module with `configure(parser)` and `run(arguments) -> exit code`."""

from collections.abc import Sequence


def main(argv: Sequence[str] | None = None) -> int:
    raise NotImplementedError
