"""Hands the shards of a sweep to a Hydra launcher, such as submitit's for Slurm."""

import importlib.util
import os
import sys
from collections.abc import Callable
from pathlib import Path

import hydra
from omegaconf import DictConfig

from socbench.errors import InputError, how_to_add, one_line
from socbench.harness.trial import Trial
from socbench.plugins import data_folder

_OUT_OF_TIME = (
    "A job ran out of time: it is stopped 2 minutes before hydra.launcher.timeout_min, which is "
    "60 minutes by default. "
)
_GOING_ON = (
    "Other shards may still be running, and add their rows as they finish; squeue lists them. "
    "The same command then goes on from the trials that finished"
)


def shard_of(trials: list[Trial], shard: str | None) -> list[Trial]:
    """`shard` is "i/n" with 0 <= i < n. Any machine deals the trials out alike."""
    if shard is None:
        return trials
    index, _, count = shard.partition("/")
    if not (index.isdecimal() and count.isdecimal() and int(index) < int(count)):
        raise InputError(f"shard must be i/n with 0 <= i < n, not {shard!r}")
    return trials[int(index) :: int(count)]


def with_cpus(
    overrides: list[str], workers: int | None, threads: int
) -> tuple[list[str], int | None]:
    """Asks Slurm for a CPU for each thread. Also the workers of a job; None fills its CPUs."""
    overrides = [f"++{o}" if ".additional_parameters." in o else o for o in overrides]
    if any(override.startswith("hydra.launcher.cpus_per_task=") for override in overrides):
        return overrides, workers
    workers = 1 if workers is None else workers
    if "hydra/launcher=submitit_slurm" in overrides:
        overrides.append(f"hydra.launcher.cpus_per_task={max(workers, 1) * threads}")
    return overrides, workers


def launch(job: Callable[[str], None], shards: int, overrides: list[str], out: Path) -> None:
    """Runs job("i/n") for each shard, wherever the launcher puts it, and waits for them all."""
    if "submitit" in " ".join(overrides) and not importlib.util.find_spec("submitit"):
        raise InputError(
            f"the launcher is missing; {how_to_add('slurm', 'hydra-submitit-launcher')}"
        )
    if sys.version_info >= (3, 14) and hydra.__version__.startswith("1.3."):
        raise InputError(
            "on Python 3.14 a launcher needs Hydra 1.4; run "
            '`pip install --pre "hydra-core>=1.4.0rc1" "hydra-submitit-launcher>=1.4.0rc1"`'
        )

    def task(config: DictConfig) -> None:
        job(f"{config.index}/{shards}")

    saved = sys.argv
    os.environ.update(SOCBENCH_LAUNCHER_LOGS=str(out.resolve() / "launcher"), HYDRA_FULL_ERROR="1")
    sys.argv = ["socbench", "--multirun", f"index=range({shards})", *overrides]
    try:
        hydra.main(str(data_folder("configs")), "shard", version_base="1.3")(task)()
    except Exception as error:
        message = (
            f"the launcher failed: {one_line(error)[:400]}; its logs are in {out / 'launcher'}"
        )
        if type(error).__name__ in ("UncompletedJobError", "FailedJobError"):
            message += f". {_cause(str(error))}{_GOING_ON}"
        raise InputError(message) from None
    finally:
        sys.argv = saved


def _cause(report: str) -> str:
    """From Slurm's word for the job's state, or submitit's."""
    if "state: CANCELLED" in report:
        return "A job was cancelled. "
    return _OUT_OF_TIME * ("state: TIMEOUT" in report or "timed-out" in report)
