"""`gridtally verify`: recompute a bundle with no server."""

from pathlib import Path

import click

from gridtally.games.chunks import LocalRunner
from gridtally.inputs.decoding.json_text import read_json
from gridtally.reports.verification import Outcome, verify_bundle
from gridtally.version import __version__
from service.cli.common.options import FILE
from service.cli.output.progress import progress_bar

_WHY_NOT = {
    Outcome.ALTERED: "No change of a method's version accounts for this, so take it as altered.",
    Outcome.OTHER_VERSION: (
        "It names another version of a method, which cannot be checked here. That is only the "
        "bundle's own claim, and an altered one can make it too. Verify it with the release that "
        "it names, or compare it with the statement on the service."
    ),
}


@click.command()
@click.argument("bundle", type=FILE)
def verify(bundle: Path) -> None:
    """Recompute a settlement's bundle. Exit with 1 if any cent differs."""
    document = read_json(bundle.read_bytes())
    with progress_bar("Chunks of games") as progress:
        verdict = verify_bundle(document, LocalRunner(progress))
    for difference in verdict.differences:
        click.echo(difference)
    for name, (stated, installed) in verdict.other_versions.items():
        source = f" (plug-in {stated.plugin})" if stated.plugin else ""
        click.echo(
            f"Method '{name}': the bundle names version {stated.version}{source}, and version "
            f"{installed} is installed."
        )
    versions = f"billed by engine {document['engine_version']}, recomputed by {__version__}"
    if verdict.outcome is not Outcome.VERIFIED:
        why = _WHY_NOT[verdict.outcome]
        raise click.ClickException(f"{bundle} does not verify ({versions}). {why}")
    statement = document["statement"]
    click.echo(
        f"Verified to the cent: {statement['totals']['total']} {statement['currency']} "
        f"({versions}).\nIts input_sha256 is {statement['audit']['input_sha256']}."
    )
