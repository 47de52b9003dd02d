import pytest
from streamlit.testing.v1 import AppTest

from tests.download.stand_in import KEY, stand_in


def download_tab():
    from smi_ui.data_page import download_panel
    from smi_ui.state import session

    if not session().use_own:
        session().change(state="MA", method="federal-flat")
    download_panel.render(session())


@pytest.mark.parametrize("place", ["environment", "secrets"])
def test_a_configured_key_is_used_and_never_sent_to_the_browser(place, monkeypatch, tmp_path):
    with stand_in() as bureau:
        for name, value in (bureau.environment | {"SMI_PLANNER_CACHE": str(tmp_path)}).items():
            monkeypatch.setenv(name, value)
        app = AppTest.from_function(download_tab, default_timeout=120)
        if place == "secrets":
            app.secrets["CENSUS_API_KEY"] = KEY
        else:
            monkeypatch.setenv("CENSUS_API_KEY", KEY)
        app.run()
        next(button for button in app.button if button.label == "Download and use").click().run()
    assert app.session_state["session"].profiles.source.kind == "download"
    assert not any(KEY in str(getattr(element, "proto", "")) for element in app.main)
