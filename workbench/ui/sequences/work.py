"""What a visitor has in hand for one table. The sample and their own file each have a `Work`."""

import secrets
from dataclasses import dataclass, field
from itertools import count
from typing import Any

import pandas as pd
import streamlit as st

from workbench.sequences.attention import Attention
from workbench.sequences.events import read_events
from workbench.sequences.guessing import guess_roles
from workbench.sequences.model import Model
from workbench.sequences.roles import Roles
from workbench.sequences.training_job import TrainingJob
from workbench.tables import Table


def new_token() -> str:
    return secrets.token_hex(4)


def kept(key: str) -> dict[str, Any]:
    """Arguments for a widget whose value should outlive a visit to another page."""
    return {"key": f"sequences_{key}", "persist_state": "session"}


@dataclass(eq=False)
class Viewing:
    """One attention and how it is being looked at. A new one starts with fresh widgets."""

    attention: Attention
    token: str = field(default_factory=new_token)
    # None until the person chooses: the grid then follows the ranking.
    chosen: list[str] | None = None
    primary: str | None = None
    secondary: str | None = None


@dataclass(eq=False)
class Work:
    table: Table
    guess: Roles
    token: str = field(default_factory=new_token)
    job: TrainingJob | None = None
    problem: str | None = None
    # The model is kept when the roles change, so that changing them back brings it back.
    trained: Viewing | None = None
    untrained: Viewing | None = None
    # A run that ended early, which replaces a complete model only on request.
    partial: Model | None = None
    seeds: set[int] = field(default_factory=set)
    # The ranking from each seed that was trained on the roles of `trained`.
    rankings: dict[int, pd.DataFrame] = field(default_factory=dict)

    @classmethod
    def of(cls, table: Table) -> "Work":
        return cls(table, guess_roles(table))

    def viewing(self, roles: Roles) -> Viewing:
        for known in (self.trained, self.untrained):
            if known and known.attention.events.roles == roles:
                return known
        self.untrained = Viewing(Attention.untrained(read_events(self.table, roles)))
        return self.untrained

    @property
    def next_seed(self) -> int:
        return next(seed for seed in count() if seed not in self.seeds)

    def collect_job(self) -> None:
        if self.job and self.job.done:
            model, self.problem, self.job = self.job.model, self.job.problem, None
            earlier = self.trained and self.trained.attention.model
            if model and not model.is_complete and earlier and earlier.is_complete:
                self.partial = model
            elif model:
                self.keep(model)

    def keep(self, model: Model) -> None:
        self.partial = None
        if self.trained and self.trained.attention.events.roles != model.events.roles:
            self.rankings, self.seeds = {}, set()
        self.seeds.add(model.seed)
        # A run that was stopped confirms less, which says nothing about its seed.
        if model.is_complete:
            self.rankings[model.seed] = model.ranking
        self.trained, self.untrained = Viewing(Attention.learned(model)), None


def works() -> dict[str, Work]:
    found: dict[str, Work] = st.session_state.setdefault("sequences_works", {})
    return found
