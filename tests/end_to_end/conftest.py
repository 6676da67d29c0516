import pytest

from tests.rig import scenes


@pytest.fixture(scope="session")
def driver(tmp_path_factory):
    """The folder of the virtual SDR's module, for SOAPY_SDR_PLUGIN_PATH."""
    scenes.build_driver(folder := tmp_path_factory.mktemp("soapy"))
    return folder
