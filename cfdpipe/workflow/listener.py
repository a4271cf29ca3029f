"""Follow Snakemake's log: cut a failed job down to its one message, and pass on the progress."""

import logging
import re
import shlex
import signal
import sys
from contextlib import suppress
from pathlib import Path
from typing import Any

from cfdpipe.foam.programs.process import TIMED_OUT
from cfdpipe.studies.folder import StudyFolder
from cfdpipe.workflow import job, paths
from cfdpipe.workflow.job_log import FAILED, failure_in
from cfdpipe.workflow.messages import send, tell

STUDY_TITLES = {"onion": "the study of the 2023 paper's onion domes"}
REPORT_RULES = ("report_page", paths.CHOSEN_DOMES_RULE)
STOPS = (KeyboardInterrupt, SystemExit)
"""Snakemake's scheduler logs while it handles one of these, and then cancels the jobs."""


class Listener(logging.Filter):
    """A filter on Snakemake's logger, so it sees even the records that --quiet hides.

    It goes by a record's event and fields, and where there is no event, by Snakemake's state.
    """

    def __init__(self, workflow: Any, study: StudyFolder) -> None:
        super().__init__()
        self._workflow, self._study = workflow, study
        output = workflow.output_settings
        self._verbose = bool(output.verbose or output.printshellcmds or output.show_failed_logs)
        self._exit_codes: dict[int | None, int] = {}
        """Of the last failed command, by thread: the job's own record follows without it."""
        self._failed: set[int] = set()
        self._planned = self._has_summed_up = self.interrupted = False

    def filter(self, record: logging.LogRecord) -> bool:
        event, details = str(getattr(record, "event", "")), vars(record)
        if not self._planned and self._workflow.scheduler:  # a run with nothing to do has no event
            self._plan()
        if event == "job_info" and _is_ours(details):
            log = details["log"][0]
            send("started", id=details["jobid"], log=log, old_log_time=_time(Path(log)))
        elif event == "job_finished":
            send("finished", id=details["job_id"])
        elif event == "progress":
            send("progress", done=details["done"], total=details["total"])
        elif event == "job_error" and _is_ours(details):
            self._job_failed(details)
            return self._verbose
        elif record.funcName == "schedule" and isinstance(sys.exception(), STOPS):
            self.interrupted = True
            send("interrupted")
        elif record.levelno >= logging.ERROR:
            return self._is_news(record) or self._verbose
        return True

    def _is_news(self, error: logging.LogRecord) -> bool:
        """Passes an error on, unless it only repeats that a job failed."""
        text, exception = str(error.msg), getattr(error, "exception", "")
        if exception == "RuleException" and (code := _exit_code(text)):
            self._exit_codes[error.thread] = code
            return False
        if self._failed and error.funcName == "schedule" and not self._has_summed_up:
            self._has_summed_up = True
            return False
        if exception == "WorkflowError" and (self._has_summed_up or self.interrupted):
            return False
        if exception == "MissingRuleException":
            rules = {rule.name for rule in self._workflow.rules}
            for target in sorted(set(self._workflow.dag_settings.targets) - rules):
                self._point_to_dome(target, "is no target of Snakemake's")
        send("notice", text=text)
        return True

    def _plan(self) -> None:
        self._planned = True
        dag = self._workflow.dag
        for rule in dag.targetrules:
            if rule.name != self._workflow.default_target:
                title = STUDY_TITLES.get(rule.name, "a study of its own")
                self._point_to_dome(rule.name, f"is {title}")
        quiet = {each.name for each in self._workflow.output_settings.quiet or ()}
        send(
            "plan",
            folder=str(Path.cwd()),
            cases=self._cases_asked_for(),
            jobs=len(dag),
            solves=not (self._workflow.dryrun or self._workflow.touch),
            verbose=self._verbose,
            quiet=bool(quiet & {"ALL", "PROGRESS"}),
            has_report=any(each.rule.name in REPORT_RULES for each in dag.jobs),
            report_time=_time(paths.REPORT),
        )

    def _point_to_dome(self, target: str, meaning: str) -> None:
        if file := self._study.files.get(target):
            name = shlex.quote(target)
            tell(f"`snakemake {name}` {meaning}. To run the dome {file}, use `cfdpipe run {name}`.")

    def _cases_asked_for(self) -> list[dict[str, Any]]:
        """Neither the coarser cases that they start from, nor those that a study makes up."""
        dag = self._workflow.dag

        def is_asked_for(case: Any) -> bool:
            used = any(user.rule.name != "solve" for user in dag.depending[case])
            is_own = case.wildcards.dome.partition("@")[0] in self._study.files
            return case in dag.targetjobs or (used and is_own)

        cases = [each for each in dag.jobs if each.rule.name == "solve" and is_asked_for(each)]
        return [
            {
                "folder": str(Path(case.output[0]).parent),
                "id": dag.jobid(case),
                "is_due": dag.needrun(case),
                "needs": [dag.jobid(each) for each in dag.bfs(dag.dependencies, case)],
            }
            for case in sorted(cases, key=lambda case: Path(case.output[0]).parts)
        ]

    def _job_failed(self, details: dict[str, Any]) -> None:
        if details["jobid"] in self._failed:
            return  # Snakemake repeats each at the end
        self._failed.add(details["jobid"])
        log, code = Path(details["log"][0]), self._exit_codes.pop(details["thread"], None)
        if self.interrupted or code == -signal.SIGINT:
            return
        message = failure_in(log)
        has_spoken = bool(message) and code is not None  # a cluster's job speaks elsewhere
        if not message:
            message = _silent_end(code, details["rule_msg"])
            with suppress(OSError), log.open("a", encoding="utf-8") as stream:
                stream.write(f"{FAILED}{message}\n")  # for the report
        if not has_spoken:
            step, *names = paths.job_of(log)
            print(f"{step} {'/'.join(names)}: {FAILED}{message}", file=sys.stderr, flush=True)
        send("failed", id=details["jobid"], log=str(log), text=message)


def _is_ours(details: dict[str, Any]) -> bool:
    """Rules that the user added keep Snakemake's own messages."""
    return job.__name__ in (details.get("shellcmd") or "") and bool(details["log"])


def _time(file: Path) -> int | None:
    return file.stat().st_mtime_ns if file.exists() else None


def _exit_code(error: str) -> int | None:
    """Of a job of ours. No event holds it, so it comes from the text of Python's subprocess.

    A signal counts as negative, whether or not a shell relayed it.
    """
    if job.__name__ not in error:
        return None
    if found := re.search(r"(exit status|died with <\S+) (\d+)>?\.\s*$", error, re.MULTILINE):
        number = int(found[2])
        return -(number % 128) if found[1] != "exit status" or number > 128 else number
    return None


def _silent_end(code: int | None, from_cluster: str | None) -> str:
    if code is None:
        return from_cluster or "The job ended without a message."
    if code == TIMED_OUT:
        return "The job ran out of time. Try a coarser grid."
    if code == -signal.SIGKILL:
        return "The job was killed, perhaps for lack of memory. Try fewer cores or a coarser grid."
    how = f"by signal {-code}" if code < 0 else f"with exit code {code}"
    return f"The job ended {how}. Check the free disk space, and run `cfdpipe doctor`."
