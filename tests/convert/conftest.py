from tests.annotate.conftest import config, definitions, opened  # noqa: F401 (fixtures)
