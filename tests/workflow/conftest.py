import os
import re
import shutil
import subprocess
import sys

import pytest

from cfdpipe.cli.main import main
from tests.workflow.forked import run_forked

CORES = ("--cores", "2")
DECIMAL_COMMA = {"LC_NUMERIC": "de_DE.UTF-8"}
SECONDS = 500


class Study:
    def __init__(self, folder):
        self.folder = folder

    def write(self, name, text):
        (self.folder / name).parent.mkdir(exist_ok=True)
        (self.folder / name).write_text(text, encoding="utf-8")

    def read(self, name):
        return (self.folder / name).read_text(encoding="utf-8")

    def start(self, *arguments, env=None, program=("snakemake",)):
        return subprocess.Popen(
            [sys.executable, "-m", *program, *arguments, *CORES],
            cwd=self.folder,
            env=os.environ | DECIMAL_COMMA | (env or {}),
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            start_new_session=True,
        )

    def run(self, *arguments, code=0, env=None, program=("snakemake",), afresh=False):
        """`afresh` starts a new interpreter, so that the imports meet `env` too."""
        if afresh:
            ended, output = self._run_afresh(*arguments, env=env, program=program)
        else:
            env = os.environ | DECIMAL_COMMA | (env or {})
            ended, output = run_forked([*program, *arguments, *CORES], self.folder, env, SECONDS)
        assert ended == code, output
        return output

    def _run_afresh(self, *arguments, **starting):
        with self.start(*arguments, **starting) as process:
            try:
                output = process.communicate(timeout=SECONDS)[0]
            except subprocess.TimeoutExpired:
                os.killpg(process.pid, 9)
                raise
        return process.returncode, output

    def pending(self, *arguments, env=None):
        """How many meshes and solves a run would make."""
        output = self.run(*arguments, "--dry-run", env=env)
        counts = dict(re.findall(r"^(mesh|solve) +(\d+)$", output, re.MULTILINE))
        return int(counts.get("mesh", 0)), int(counts.get("solve", 0))


@pytest.fixture(scope="session")
def make_study(tmp_path_factory):
    def make(config, domes):
        study = Study(tmp_path_factory.mktemp("run") / "l'étude 1")
        main(["init", str(study.folder)])
        shutil.rmtree(study.folder / "geometries")
        study.write("config.yaml", config)
        for name, text in domes.items():
            study.write(f"geometries/{name}.yaml", text)
        return study

    return make
