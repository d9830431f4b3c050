"""The workflow's config."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any, Literal, Self

from pydantic import Field

from treemass.audit.settings import AuditSettings
from treemass.core.plain_yaml import load_mapping
from treemass.core.settings import Settings
from treemass.fitting.settings import FitSettings
from treemass.inventory.settings import EstimateSettings

CONFIG_FILE = Path("config", "config.yaml")


class Config(Settings):
    format_version: Literal[1] = Field(1, description="Version of this file's format")
    results_dir: str = Field(
        "results", pattern=r"^[^{}]+$", description="Where everything is written"
    )
    exclude_datasets: tuple[str, ...] = Field(
        (), description="Folders of `resources/datasets` to leave out"
    )
    shard_mb: float = Field(
        200, gt=0, description="An inventory gets a shard for each so many megabytes"
    )
    strict: bool = Field(False, description="Refuse every estimate and fit that is unsettled")
    fit: FitSettings = Field(FitSettings(), description="Settings for every harvest")
    estimate: EstimateSettings = Field(
        EstimateSettings(), description="Settings for every inventory"
    )
    audit: AuditSettings = Field(AuditSettings(), description="Settings for the audit")

    @classmethod
    def read(cls, content: Mapping[str, Any]) -> Self:
        given = {key: value for key, value in content.items() if value is not None}
        config = cls.checked(given, "config")
        if not config.strict:
            return config
        return config.changed({block: {"strict": True} for block in ("fit", "estimate")})

    def block_for(self, kind: str) -> dict[str, Any]:
        """Return the settings for a data set of this kind, as a `Request` takes them."""
        return (self.fit if kind == "harvest" else self.estimate).model_dump(mode="json")


def current_config() -> Config:
    """Return the config of the project in the current folder, or the defaults if it has none."""
    is_there = CONFIG_FILE.is_file()
    return Config.read(load_mapping(CONFIG_FILE, Config.model_fields) if is_there else {})


def current_results_dir() -> Path:
    """Return the folder of results that the current project's config names."""
    config = load_mapping(CONFIG_FILE) if CONFIG_FILE.is_file() else {}
    return Path(str(config.get("results_dir") or Config().results_dir))
