"""The command leaves Ctrl-C to JupyterLab."""

import os
import signal
import subprocess
import sys
from contextlib import suppress

import pytest

# It asks as JupyterLab does. subprocess gives an interrupted child 0.25 s before it kills it.
LAB = """import signal, sys, time
print(signal.getsignal(signal.SIGINT) is signal.default_int_handler)
signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
print("running", flush=True)
signal.sigwait([signal.SIGINT])
time.sleep(1)
print("Shut down?", flush=True)
sys.exit(int(input()))"""


@pytest.mark.skipif(os.name != "posix", reason="needs process groups")
def test_jupyterlab_lives_to_ask_whether_to_stop(tmp_path):
    (tmp_path / "jupyterlab.py").write_text(LAB)
    (tmp_path / "a.csv").write_text("a,b\n1,2\n")
    with subprocess.Popen(
        [sys.executable, "-m", "ipypursuit", "a.csv"],
        cwd=tmp_path,
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        text=True,
        start_new_session=True,
        # A test run that was started in the background ignores Ctrl-C, and would pass that on.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as command:
        try:
            lines = (line.strip() for line in command.stdout if ".ipynb" not in line)
            assert [next(lines), next(lines)] == ["True", "running"]
            os.killpg(command.pid, signal.SIGINT)  # as a terminal does
            assert next(lines, "killed") == "Shut down?"
            command.communicate("7\n", timeout=60)
            assert command.returncode == 7
        finally:
            if command.poll() is None:
                with suppress(ProcessLookupError):
                    os.killpg(command.pid, signal.SIGKILL)
