"""The baseline: the same counties by `px.choropleth` with inline GeoJSON, from ready-made figures."""

import json
import os
from pathlib import Path
from typing import Any

import pandas as pd
import plotly.express as px
import streamlit as st

FOLDER = Path(os.environ["SMI_PLAIN_PAGE"])


@st.cache_resource
def load() -> tuple[pd.DataFrame, Any, Any]:
    shapes, config = (json.loads((FOLDER / name).read_bytes()) for name in ("shapes.json", "config.json"))
    return pd.read_csv(FOLDER / "counties.csv", dtype={"geoid": str}), shapes, config


counties, shapes, config = load()
column = st.radio("Map shows", ["Rate", "Number"], horizontal=True)
figure = px.choropleth(counties, geojson=shapes, locations="geoid", color=column, hover_name="name")
figure.update_geos(fitbounds="locations", visible=False)
st.plotly_chart(figure, config=config)
