"""The pages of the app. Each is a module with a `render()`, imported when first opened."""

import importlib
from dataclasses import dataclass

import streamlit as st


@dataclass(frozen=True)
class Place:
    path: str
    title: str
    icon: str
    module: str

    def render(self) -> None:
        importlib.import_module(f"workbench.ui.{self.module}").render()

    def page(self) -> st.Page:
        return st.Page(
            self.render,
            title=self.title,
            icon=f":material/{self.icon}:",
            url_path=self.path,
            default=self is STEPS[0],
        )


STEPS = (
    Place("data", "Data", "counter_1", "steps.data"),
    Place("relevance", "Relevance", "counter_2", "steps.relevance"),
    Place("pairs", "Pairs", "counter_3", "steps.pairs"),
    Place("grid", "Grid", "counter_4", "steps.grid"),
    Place("radviz", "Radviz", "counter_5", "steps.radviz"),
    Place("model", "Model", "counter_6", "steps.model"),
)
EXPLORE = (
    Place("projector", "Projector", "scatter_plot", "projector.page"),
    Place("sequences", "Sequences", "timeline", "sequences.page"),
)
