"""Running the command line, in this process or in one of its own."""

import json
import shlex
import subprocess
import sys

from typer.testing import CliRunner

from netavail.cli.main import build_app


def cli(line):
    words = shlex.split(line)
    return CliRunner().invoke(build_app(words[:2]), words, catch_exceptions=False)


def cli_json(line):
    done = cli(f"{line} --json")
    assert done.exit_code == 0, done.stderr
    return json.loads(done.stdout, parse_constant=lambda name: 1 / 0)


def refusal(line):
    """The one message of a command that must exit with 2 and print nothing else."""
    done = cli(line)
    assert (done.exit_code, done.stdout) == (2, ""), done.stderr
    (message,) = [text for text in done.stderr.splitlines() if not text.startswith("Compiling")]
    return message


def start(line, before="", **options):
    """A real process. `before` is Python that runs first."""
    program = f"{before}\nfrom netavail.cli.main import main\nmain()"
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    return subprocess.Popen([sys.executable, "-c", program, *shlex.split(line)], **pipes, **options)


def finish(process):
    """Its exit code, standard output and standard error."""
    out, err = process.communicate(timeout=240)
    return process.returncode, out, err
