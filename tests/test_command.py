"""The command writes a notebook, opens it, and leaves Ctrl-C to JupyterLab."""

import os
import signal
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

import nbformat
import numpy as np
import pytest

import ipypursuit as ip
from ipypursuit import cli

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


@pytest.mark.parametrize("name", ["scans", "scans/", "."])
def test_the_command_takes_a_folder_of_spectra(tmp_path, monkeypatch, name):
    (folder := tmp_path / "scans").mkdir()
    monkeypatch.chdir(folder if name == "." else tmp_path)
    for k in range(3):
        np.savetxt(folder / f"{k}.txt", np.c_[np.arange(400, 500), k + np.arange(100) / 100])
    started = []
    monkeypatch.setattr("subprocess.call", lambda command, cwd: started.append(command) or 0)
    assert cli.main([name]) == 0
    notebook = Path(started[0][-1]).resolve()
    monkeypatch.chdir(notebook.parent)
    monkeypatch.setattr(ip, "discover", ip.Dataset)
    exec(nbformat.read(notebook, 4).cells[0].source, names := {})
    assert [one.X.shape for one in names.values() if isinstance(one, ip.Dataset)] == [(3, 100)]


def test_the_command_writes_a_new_notebook_each_time(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "it's.csv").write_text("a,b\n1,2\n")
    (tmp_path / "it's.ipynb").write_text("mine")
    started = []
    monkeypatch.setattr("subprocess.call", lambda command, cwd: started.append(command) or 0)
    assert cli.main(["it's.csv"]) == 0
    assert (tmp_path / "it's.ipynb").read_text() == "mine"
    assert started[0][2] == "jupyterlab"
    assert 'ip.discover("it\'s.csv")' in nbformat.read(started[0][-1], 4).cells[0].source
    for arguments, code in ((["--version"], 0), (["--help"], 0), (["absent.csv"], 2)):
        with pytest.raises(SystemExit) as stopped:
            cli.main(arguments)
        assert stopped.value.code == code
    assert ip.__version__ in capsys.readouterr().out
