"""The `treemass` command. Each subcommand imports its libraries only when it runs."""

import os
import re
import sys
from collections.abc import Callable
from typing import Annotated, Any

import typer
from typer.core import TyperCommand

from treemass import __version__
from treemass.cli import (
    add,
    browser,
    check,
    equations,
    estimate,
    fetch,
    fit,
    predict,
    project,
    verify,
)
from treemass.cli.console import say, warn
from treemass.core.tuning import tune_interpreter
from treemass.errors import InputError

app = typer.Typer(
    help="Biomass and carbon of Australian trees, traceable to each equation's source.",
    add_completion=False,
    context_settings={"help_option_names": ["-h", "--help"]},
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)


class _PlainCommand(TyperCommand):
    def get_help(self, ctx: Any) -> str:
        """Return the help without the Python types, such as `<list[Path]>`, that Typer adds."""
        usage, _, rest = super().get_help(ctx).partition("\n\n")
        usage = re.sub(r"[{}]", "", usage)
        return f"{usage}\n\n" + re.sub(r"<[\w\[\]]+>", lambda kind: " " * len(kind[0]), rest)


# Each command, with the words that follow its name in an example.
EXAMPLES: dict[Callable[..., None], str] = {
    browser.app: "my_project",
    estimate.estimate: "stems.csv --out carbon --plot-area-ha 0.05",
    fit.fit: "harvest.xlsx --out my_fit --by species",
    predict.predict: "paul2013.t4.001 dbh_cm=20",
    equations.equations: '--species "Eucalyptus crebra"',
    check.check: "stems.csv",
    add.add: "stems.csv --name north_paddock",
    fetch.fetch: "calperum_mallee",
    project.init: "my_project",
    project.run: "--cores 4",
    verify.verify: "results",
    verify.verify_papers: "my_papers",
}

for command, example in EXAMPLES.items():
    name = command.__name__.replace("_", "-")
    app.command(
        name,
        cls=_PlainCommand,
        short_help=(command.__doc__ or "").splitlines()[0],  # else it is cut short
        epilog=f"\b\nExample:\n  treemass {name} {example}",  # \b keeps the lines apart
        context_settings={"ignore_unknown_options": command is project.run},
    )(command)


@app.callback(invoke_without_command=True)
def _options(
    version: Annotated[bool, typer.Option("--version", help="Show the version.")] = False,
) -> None:
    if version:
        say(f"treemass {__version__}")
        raise typer.Exit


def main() -> None:
    tune_interpreter()
    try:
        app(prog_name="treemass")
    except InputError as error:
        from treemass.core.remedies import worded

        warn(worded(str(error), "command"))
        sys.exit(2)
    except BrokenPipeError:
        # The reader, such as `head`, has seen enough; stop Python from flushing to it again.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except OSError as error:
        warn(f"{error.filename}: {error.strerror}." if error.filename else str(error))
        sys.exit(2)
