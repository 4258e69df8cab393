"""The program under test, registered as a kernel in a Jupyter folder of its own."""

import atexit
import os
import subprocess
import tempfile
from pathlib import Path

PROGRAM = os.environ["SEQALG"]
EXAMPLES = Path(__file__).resolve().parents[2] / "examples"
# Only a failing test waits this long.
PATIENCE = 60

_folder = tempfile.TemporaryDirectory()
atexit.register(_folder.cleanup)
FOLDER = Path(_folder.name)
os.environ["JUPYTER_DATA_DIR"] = os.environ["JUPYTER_RUNTIME_DIR"] = str(FOLDER)
subprocess.run([PROGRAM, "--install-kernel"], check=True, stdout=subprocess.DEVNULL)


def execute(client, code, **options):
    """The reply to a cell, and its outputs as pairs of kind and content."""
    heard = []
    reply = client.execute_interactive(code, timeout=PATIENCE, output_hook=heard.append, **options)
    outputs = [(message["msg_type"], message["content"]) for message in heard]
    return reply["content"], [output for output in outputs if output[0] not in ("status", "execute_input")]


def results(client, code, form="text/plain"):
    reply, outputs = execute(client, code)
    assert reply["status"] == "ok", reply
    return [content["data"].get(form) for kind, content in outputs if kind == "execute_result"]
