"""Where a paper's configs and published values are: in the package, or in a user's folder."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import yaml
from omegaconf import OmegaConf
from omegaconf.errors import OmegaConfBaseException

from socbench.errors import InputError, one_line, unknown
from socbench.files import read_text
from socbench.harness.plan import Settings
from socbench.plugins import data_folder, experiment_names, experiments_in, is_user_file

_SECTIONS = ("common", "rows", "columns", "readings", "quick")


@dataclass(frozen=True)
class Paper:
    name: str
    configs: Path
    published: Path

    @classmethod
    def named(cls, paper: str) -> "Paper":
        if paper in experiment_names():
            configs = data_folder("configs") / "experiment" / paper
            return cls(paper, configs, data_folder("experiments") / paper)
        folder = Path(paper).expanduser()
        if not folder.is_dir():
            raise unknown("paper", paper, [*experiment_names(), "all", "or the path of a folder"])
        if not experiments_in(folder):
            raise InputError(f"{folder} holds no table; it needs table1.yaml and table1.csv")
        return cls(folder.resolve().name, folder, folder)

    def experiments(self) -> list[str]:
        return experiments_in(self.configs)

    def about(self) -> dict[str, Any]:
        """The content of paper.yaml, if there is one."""
        return self._merged("paper") if (self.configs / "paper.yaml").exists() else {}

    def config(self, name: str) -> dict[str, Any]:
        path = self.configs / f"{name}.yaml"
        config = self.tidied(str(path), self._merged(name))
        if name.startswith("table") and not (config.get("rows") and config.get("columns")):
            found = ", ".join(config) or "nothing"
            raise InputError(f"{path} needs `rows` and `columns`, but has {found}")
        return {"title": ""} | config

    def readings(self) -> set[str]:
        return {name for e in self.experiments() for name in self.config(e).get("readings", {})}

    def claims(self) -> list[Any]:
        """The list under `claims` in claims.yaml, if there is one."""
        if not (path := self.configs / "claims.yaml").exists():
            return []
        if not isinstance(claims := self._merged("claims").get("claims"), list):
            raise InputError(f"{path} needs a list under `claims`")
        return claims

    @staticmethod
    def tidied(place: str, config: dict[str, Any]) -> dict[str, Any]:
        """Labels become text, and an empty section becomes an empty mapping."""
        for section in (s for s in _SECTIONS if s in config):
            config[section] = _mapping(f"{place}: {section}", config[section])
            if section in ("rows", "columns"):
                own = config[section].items()
                config[section] = {k: _mapping(f"{place}: {section}: {k}", v) for k, v in own}
        return config

    def located(self, settings: Settings) -> Settings:
        """Files are named relative to the paper's folder."""
        paths = {
            key: str(self.configs / value)
            for key in ("problem", "solver", "problem.path")
            if isinstance(value := settings.get(key), str) and (is_user_file(value) or "." in key)
        }
        return settings | paths

    def _merged(self, name: str) -> dict[str, Any]:
        try:
            content: Any = OmegaConf.to_container(self._with_defaults(name, ()), resolve=True)
        except (OmegaConfBaseException, yaml.YAMLError) as error:
            raise InputError(f"{self.configs / name}.yaml: {one_line(error)}") from None
        return content

    def _with_defaults(self, name: str, including: tuple[str, ...]) -> Any:
        """A `defaults` list names files in the same folder, as in Hydra."""
        path = self.configs / f"{name}.yaml"
        text = read_text(path)
        if not isinstance(yaml.safe_load(text), dict) or name in including:
            raise InputError(f"{path} must hold keys with values, and must not include itself")
        own: Any = OmegaConf.create(text)
        names = [*map(str, own.pop("defaults", []))]
        names += ["_self_"] * ("_self_" not in names)
        parts = (
            own if n == "_self_" else self._with_defaults(n, (*including, name)) for n in names
        )
        return OmegaConf.merge(*parts)


def papers_named(paper: str) -> list[str]:
    return list(experiment_names()) if paper == "all" else [paper]


def _mapping(place: str, given: Any) -> dict[str, Any]:
    if not isinstance(given, dict | None):
        raise InputError(f"{place} must hold keys with values, not {given!r}")
    return {str(key): value for key, value in (given or {}).items()}
