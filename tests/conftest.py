import pytest
from hypothesis import settings

from voyant.i18n import offer_keys, speak

settings.register_profile("seeded", derandomize=True, database=None, deadline=None, max_examples=60)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def _own_world(tmp_path_factory, monkeypatch):
    """No test reads the locale, makes a sound or touches the user's data."""
    monkeypatch.setenv("VOYANT_HOME", str(tmp_path_factory.mktemp("data")))
    monkeypatch.setenv("LC_ALL", "C.UTF-8")
    monkeypatch.setenv("VOYANT_SOUND", "off")
    monkeypatch.delenv("NO_COLOR", raising=False)
    speak("en")
    offer_keys(False)
