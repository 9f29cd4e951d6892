"""Registers the kernel: writes the kernel.json that tells Jupyter how to start it."""

from __future__ import annotations

import json
import os
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path

from jupyter_client.kernelspec import KernelSpecManager

from visicalc.diagnostics import Diagnostic, Error

KERNEL_NAME = "peripaton"


def install_kernel(options: Sequence[str], prefix: str | None) -> str:
    """Installs under `prefix`, or else for this user. Gives the folder that it wrote.

    The kernel is started with `options`, by the Python that is running now.
    """
    # -P keeps the notebook's folder off `sys.path`, where a `random.py` would hide Python's own.
    command = [sys.executable, "-P", "-m", "peripaton", "kernel", "start", *options]
    specification = {
        "argv": [*command, "--connection-file", "{connection_file}"],
        "display_name": "Peripaton",
        "language": "peripaton",
        "interrupt_mode": "signal",
        "metadata": {"debugger": False},
    }
    with tempfile.TemporaryDirectory() as temporary:
        # Jupyter copies the folder's permissions too, and a temporary one is private.
        (folder := Path(temporary, KERNEL_NAME)).mkdir()
        (folder / "kernel.json").write_text(json.dumps(specification, indent=2) + "\n", "utf-8")
        try:
            return KernelSpecManager().install_kernel_spec(
                str(folder),
                KERNEL_NAME,
                user=prefix is None,
                prefix=prefix and os.path.abspath(os.path.expanduser(prefix)),
            )
        except OSError as error:
            message = f"cannot install the kernel: {(error.strerror or str(error)).lower()}"
            hint = "choose another place, with --user, --sys-prefix or --prefix"
            raise Error(Diagnostic(message, error.filename, hint)) from None
