"""Other tools, each run in an environment of its own, on the same input as ours."""

import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

ENVIRONMENTS = Path(".venv/peers").resolve()
# InfraFair is AGPL: it is run as a program, and nothing of it is imported here.
REQUIREMENTS = {
    "lightsim2grid": ["lightsim2grid==1.2.0"],
    "infrafair": ["InfraFair==1.3.2", "pandas<3", "openpyxl"],
}


def run_peer(name: str, **arrays: np.ndarray) -> dict[str, np.ndarray]:
    """Installs it the first time. Its script is in `peer_scripts`."""
    python, installed = ENVIRONMENTS / name / "bin/python", ENVIRONMENTS / name / "installed"
    if not installed.exists():
        subprocess.run([sys.executable, "-m", "venv", ENVIRONMENTS / name], check=True)
        subprocess.run([python, "-m", "pip", "install", "-q", *REQUIREMENTS[name]], check=True)
        installed.touch()
    script = Path(__file__).with_name("peer_scripts") / f"run_{name}.py"
    with TemporaryDirectory() as folder:
        np.savez(Path(folder, "input.npz"), **arrays)
        subprocess.run(
            [python, "-W", "ignore", script], cwd=folder, check=True, stdout=subprocess.DEVNULL
        )
        return dict(np.load(Path(folder, "output.npz")))
